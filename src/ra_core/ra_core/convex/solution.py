"""The answer to one program, as a record of a numpy array."""

from typing import Any

import numpy as np

Solutions = np.ndarray[Any, Any]

# How a solution was reached. UNSOLVED also marks a record that is no use as a warm start.
UNSOLVED, FROM_WARM_START, BY_NEWTON, BY_CUTS, CAUGHT, BY_CVXPY = range(6)

SOLUTION = np.dtype(
    [
        # A checked lower bound on the distance from the SRS to the target; 0 if they meet.
        ("clearance", "f8"),
        # The almost-optimal waypoint, and the point of the target nearest to it. z = 0 in 2D.
        ("waypoint", "f8", 3),
        ("goal", "f8", 3),
        # The at most n defenders that hold the waypoint in place, padded with NOBODY.
        ("defenders", "i8", 3),
        # The walls that do, of the target and of the domain, for a warm start.
        ("walls", "i8", 6),
        ("status", "i8"),
    ]
)


def blank(count: int) -> Solutions:
    """Records that are all UNSOLVED."""
    # Several times quicker than np.zeros, which inspects every field.
    return np.ndarray(count, SOLUTION, bytearray(count * SOLUTION.itemsize))
