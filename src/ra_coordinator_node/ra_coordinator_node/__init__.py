"""Steers each coalition of defenders, on every tick."""
