"""Both programs in CVXPY, on Clarabel.

This is what the compiled solver is tested and timed against, what it falls back on, and the way
to solve for a `ConvexSet`. Each problem is built once for its coalition size, with parameters.
"""

from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np

from ra_core.geometry.by_cvxpy import PRECISE, Constraints, optimum
from ra_core.geometry.by_cvxpy import bounding_box as bounding_box
from ra_core.geometry.by_cvxpy import project as project
from ra_core.geometry.shapes import Shape
from ra_core.numerics.arrays import Floats, lengths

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
        self._options = PRECISE if precise else {}
        self._problems: dict[tuple[int, bool], Problems] = {}

    def solve(
        self, attacker: Floats, defenders: Floats, ratios: Floats, radii: Floats, entry: bool = True
    ) -> Answer | None:
        """Solve for one attacker (n,) against defenders (K, n) that have not caught it yet.

        Without `entry`, where the SRS meets the target, the waypoint is any point of both.
        """
        problems = self.pose(attacker, defenders, ratios, radii)
        clearance = optimum(problems.separation, self._options)
        if clearance is None:
            return None
        waypoint = problems.point.value
        if clearance < 1e-7:
            clearance = 0.0
            if entry and optimum(problems.entry, self._options) is not None:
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
        return shape.scaled_constraints(point, self._centre, self.unit)
