"""Both programs in CVXPY, on Clarabel.

This is what the compiled solver is tested and timed against, what it falls back on, and the way
to solve for a `ConvexSet`. Each problem is built once for its coalition size, with parameters.
"""

import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np

from ra_core.arrays import Floats, lengths
from ra_core.rows import ANCHOR, BOUND, SLOPE, WEIGHTS
from ra_core.shapes import ConvexSet, Intersection, Shape

Constraints = list[Any]

_PRECISE = {"tol_gap_abs": 1e-11, "tol_gap_rel": 1e-11, "tol_feas": 1e-11}
# Squared, in units of half the domain. It bounds the problem when γ is barely above 1.
_BEYOND_THE_DOMAIN = 9


class Answer(NamedTuple):
    """A program's solution. `clearance` is the lesser of the primal and the dual value."""

    clearance: float
    waypoint: Floats


class Problems(NamedTuple):
    """Both programs for one size of coalition, with the parameters and the variable they share."""

    separation: Any
    entry: Any
    attacker: Any
    coefficients: Any
    point: Any


class ReferenceSolver:
    """Solves the programs of one domain and target.

    Args:
        precise: Ask Clarabel for three more digits than it gives by default.

    Attributes:
        unit: The metres in one unit of the problems, which are scaled to the domain.
    """

    def __init__(self, domain: Shape, target: Shape, precise: bool = True) -> None:
        low, high = domain.bounds
        self._domain, self._target = domain, target
        self._centre, self.unit = (low + high) / 2, float(np.linalg.norm(high - low)) / 2 or 1.0
        self._options = _PRECISE if precise else {}
        self._problems: dict[tuple[int, bool], Problems] = {}

    def solve(
        self, attacker: Floats, defenders: Floats, ratios: Floats, radii: Floats, entry: bool = True
    ) -> Answer | None:
        """Solve for one attacker (n,) against defenders (K, n) that have not caught it yet.

        Without `entry`, where the SRS meets the target, the waypoint is any point of both.
        """
        problems = self.pose(attacker, defenders, ratios, radii)
        clearance = _optimum(problems.separation, self._options)
        if clearance is None:
            return None
        waypoint = problems.point.value
        if clearance < 1e-7:
            clearance = 0.0
            if entry and _optimum(problems.entry, self._options) is not None:
                waypoint = problems.point.value
        return Answer(clearance * self.unit, self._centre + self.unit * waypoint)

    def pose(self, attacker: Floats, defenders: Floats, ratios: Floats, radii: Floats) -> Problems:
        """The two problems for this many defenders, with their parameters set."""
        kind = len(defenders), bool((ratios > 1).any())
        if kind not in self._problems:
            self._problems[kind] = self._build(*kind)
        problems = self._problems[kind]
        problems.attacker.value = (attacker - self._centre) / self.unit
        if len(defenders):
            offsets, radii = (defenders - attacker) / self.unit, radii / self.unit
            distances = lengths(offsets)
            slack = (distances - radii) * (distances + radii)
            rows = np.column_stack([ratios**2 - 1, 2 * ratios * radii, -slack, 2 * offsets])
            problems.coefficients.value = rows / (2 * distances[:, None])
        return problems

    def _build(self, count: int, faster: bool) -> Problems:
        n = self._domain.dimension
        attacker, coefficients = cp.Parameter(n), cp.Parameter((max(count, 1), 3 + n))
        point, goal, x = cp.Variable(n), cp.Variable(n), cp.Variable(n)
        reach = cp.Variable()
        srs = [x == point - attacker, cp.norm(x) <= reach, *self._inside(self._domain, point)]
        square = cp.Variable() if faster else 0
        if faster:
            srs += [cp.square(reach) <= square, square <= _BEYOND_THE_DOMAIN]
        if count:
            srs.append(coefficients @ cp.hstack([square, reach, 1, x]) <= 0)
        # The distance and not its square, which would cost half of the digits near zero.
        separation = cp.Minimize(cp.norm(point - goal))
        return Problems(
            cp.Problem(separation, srs + self._inside(self._target, goal)),
            cp.Problem(cp.Minimize(reach), srs + self._inside(self._target, point)),
            attacker,
            coefficients,
            point,
        )

    def _inside(self, shape: Shape, point: Any) -> Constraints:
        return _inside(shape, point, self._centre, self.unit)


def project(shape: Shape, points: Floats) -> Floats:
    """The nearest point of the shape to each of `points` (K, n). ValueError if it is empty."""
    nearest = _projector(shape)
    return np.array([nearest(point) for point in points]).reshape(points.shape)


def bounding_box(shape: ConvexSet) -> tuple[Floats, Floats]:
    """The least box around the set. ValueError if it is empty, unbounded or not convex."""
    point = cp.Variable(shape.ndim)
    inside = shape.holding(point)
    if not all(constraint.is_dcp() for constraint in inside):
        raise ValueError("CVXPY does not accept the set's constraints as convex")
    ends = [
        _optimum(cp.Problem(cp.Minimize(direction @ point), inside), {})
        for direction in np.vstack([np.eye(shape.ndim), -np.eye(shape.ndim)])
    ]
    if None in ends:
        raise ValueError("the convex set is empty or unbounded")
    return np.array(ends[: shape.ndim]), -np.array(ends[shape.ndim :])


@lru_cache(maxsize=16)
def _projector(shape: Shape) -> Callable[[Floats], Floats]:
    n, centre = shape.dimension, np.mean(shape.bounds, axis=0)
    given, point = cp.Parameter(n), cp.Variable(n)
    problem = cp.Problem(cp.Minimize(cp.norm(point - given)), _inside(shape, point, centre, 1.0))

    def nearest(position: Floats) -> Floats:
        given.value = position - centre
        if _optimum(problem, _PRECISE) is None:
            raise ValueError("the shape is empty")
        return np.asarray(centre + np.asarray(point.value))

    return nearest


def _inside(shape: Shape, point: Any, centre: Floats, unit: float) -> Constraints:
    """Hold centre + unit * point inside the shape."""
    if isinstance(shape, ConvexSet):
        return shape.holding(centre + unit * point)
    if isinstance(shape, Intersection):
        return [each for part in shape.shapes for each in _inside(part, point, centre, unit)]
    n, rows = shape.dimension, shape.rows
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


def _optimum(problem: Any, options: dict[str, float]) -> float | None:
    """The lesser of the primal and the dual value, or None if there is no solution."""
    data, chain, inverse = problem.get_problem_data(cp.CLARABEL, solver_opts=options)
    raw = chain.solve_via_data(problem, data, warm_start=not options, solver_opts=options)
    if str(raw.status) not in ("Solved", "AlmostSolved"):
        return _optimum(problem, {}) if options else None
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Solution may be inaccurate")
        problem.unpack_results(raw, chain, inverse)
    return float(problem.value - max(0.0, raw.obj_val - raw.obj_val_dual))
