"""Ways given by their bends (B, n)."""

import numpy as np

from ra_core.numerics.arrays import Floats, lengths


def length_of(bends: Floats) -> float:
    return float(lengths(np.diff(bends, axis=0)).sum())


def points_along(bends: Floats, distances: Floats) -> Floats:
    """The points (K, n) at these distances from the start; beyond the end, the end."""
    marks = np.concatenate([[0.0], np.cumsum(lengths(np.diff(bends, axis=0)))])
    return np.column_stack([np.interp(distances, marks, axis) for axis in bends.T])
