"""Decides which defenders face which attacker, ten times a second."""
