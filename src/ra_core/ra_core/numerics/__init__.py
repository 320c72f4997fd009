"""Arrays, small vectors, rotations, and how all of it is compiled."""
