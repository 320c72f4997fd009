"""Fences, gates and keepers: what `guard` adds to pairs. docs/guard.md has the proofs."""
