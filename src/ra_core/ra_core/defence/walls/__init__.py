"""The defence among walls, and of targets of any shape. docs/promise.md proves it."""
