"""Compiled lines of sight and shortest ways. Points are always (x, y, z), with z = 0 in 2D."""
