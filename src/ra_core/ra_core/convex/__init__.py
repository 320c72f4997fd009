"""The compiled solver of small convex programs. docs/solver.md explains the method."""
