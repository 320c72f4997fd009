"""Shapes, and the free space that they leave."""
