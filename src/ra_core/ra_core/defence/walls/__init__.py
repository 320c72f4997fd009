"""The defence among walls, and of targets of any shape. docs/walls.md proves it."""
