"""The compiled solver of small convex programs. docs/method.md explains it."""
