"""Odometry in; one game state per tick, and the score, out."""
