"""The nearest point of a convex shape, by the compiled solver or else by CVXPY."""

from typing import Any, Protocol

import numpy as np

from ra_core.numerics.arrays import Floats


class Convex(Protocol):
    """What the solvers ask of a shape."""

    @property
    def bounds(self) -> tuple[Floats, Floats]: ...

    @property
    def rows(self) -> Floats: ...

    @property
    def compiled(self) -> bool: ...

    def scaled_constraints(self, point: Any, centre: Floats, unit: float) -> list[Any]: ...


def project(shape: Convex, points: Floats) -> Floats:
    """The nearest point of the shape to each of `points` (K, n). ValueError if it is empty."""
    if not shape.compiled:
        from ra_core.geometry import by_cvxpy

        return by_cvxpy.project(shape, points)
    from ra_core.convex.kernels import solve_batch
    from ra_core.convex.solution import blank

    # With no defenders and no domain, the waypoint is the target's point nearest the attacker.
    low, high = shape.bounds
    size = float(np.abs(points - low).max(initial=0.0) + np.abs(high - low).max()) or 1.0
    count = len(points)
    setting = np.array(shape.rows, order="C"), len(shape.rows), size, np.empty(0), np.ones(count)
    solutions = blank(count)
    batch = np.arange(count), np.empty((1, 0), np.int64), solutions
    if solve_batch(*setting, np.empty((0, 3)), points, *batch):
        raise ValueError("the shape is empty")
    return np.ascontiguousarray(solutions["waypoint"][:, : points.shape[1]])
