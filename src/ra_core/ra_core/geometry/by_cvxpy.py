"""Convex shapes in CVXPY, on Clarabel. Importing this takes a second."""

import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import cvxpy as cp
import numpy as np

from ra_core.numerics.arrays import Floats
from ra_core.numerics.rows import ANCHOR, BOUND, SLOPE, WEIGHTS

Constraints = list[Any]

PRECISE = {"tol_gap_abs": 1e-11, "tol_gap_rel": 1e-11, "tol_feas": 1e-11}


def project(shape: Any, points: Floats) -> Floats:
    """The nearest point of the shape to each of `points` (K, n). ValueError if it is empty."""
    nearest = _projector(shape)
    return np.array([nearest(point) for point in points]).reshape(points.shape)


def bounding_box(shape: Any) -> tuple[Floats, Floats]:
    """The least box around the set. ValueError if it is empty, unbounded or not convex."""
    point = cp.Variable(shape.ndim)
    inside = shape.holding(point)
    if not all(constraint.is_dcp() for constraint in inside):
        raise ValueError("CVXPY does not accept the set's constraints as convex")
    ends = [
        optimum(cp.Problem(cp.Minimize(direction @ point), inside), {})
        for direction in np.vstack([np.eye(shape.ndim), -np.eye(shape.ndim)])
    ]
    if None in ends:
        raise ValueError("the convex set is empty or unbounded")
    return np.array(ends[: shape.ndim]), -np.array(ends[shape.ndim :])


@lru_cache(maxsize=16)
def _projector(shape: Any) -> Callable[[Floats], Floats]:
    centre = np.mean(shape.bounds, axis=0)
    given, point = cp.Parameter(len(centre)), cp.Variable(len(centre))
    inside = shape.scaled_constraints(point, centre, 1.0)
    problem = cp.Problem(cp.Minimize(cp.norm(point - given)), inside)

    def nearest(position: Floats) -> Floats:
        given.value = position - centre
        if optimum(problem, PRECISE) is None:
            raise ValueError("the shape is empty")
        return np.asarray(centre + np.asarray(point.value))

    return nearest


def within_rows(rows: Floats, point: Any, centre: Floats, unit: float) -> Constraints:
    """Hold centre + unit * point behind each of the rows."""
    n = len(centre)
    anchors, bounds = (rows[:, ANCHOR : ANCHOR + n] - centre) / unit, rows[:, BOUND] / unit
    weights, slopes = rows[:, WEIGHTS : WEIGHTS + n], rows[:, SLOPE : SLOPE + n]
    curved = weights.any(axis=1)
    constraints = [
        cp.norm(cp.multiply(weights[k], point - anchors[k])) <= bounds[k]
        for k in np.flatnonzero(curved)
    ]
    if not curved.all():
        constraints.append(slopes[~curved] @ point <= (slopes * anchors).sum(axis=1)[~curved])
    return constraints


def optimum(problem: Any, options: dict[str, float]) -> float | None:
    """The lesser of the primal and the dual value, or None if there is no solution."""
    data, chain, inverse = problem.get_problem_data(cp.CLARABEL, solver_opts=options)
    raw = chain.solve_via_data(problem, data, warm_start=not options, solver_opts=options)
    if str(raw.status) not in ("Solved", "AlmostSolved"):
        return optimum(problem, {}) if options else None
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Solution may be inaccurate")
        problem.unpack_results(raw, chain, inverse)
    return float(problem.value - max(0.0, raw.obj_val - raw.obj_val_dual))
