"""Cutting planes: slow to reach many digits, but sure to get there from anywhere.

For x in the SRS and y in the target, the polyhedron's point is

    z = (x - y, tether (x - centre))

so the least |z| is the closest pair, with a light tether on x to make it unique.
"""

from typing import NamedTuple

from ra_core.convex import polyhedron
from ra_core.convex.program import NO_ROW, Program, Record, most_broken, tangent_plane
from ra_core.numerics import vectors as v
from ra_core.numerics.jit import inlined, inner
from ra_core.numerics.vectors import Vector

_MOST_CUTS = 1000


class Objective(NamedTuple):
    """What the cuts minimise.

    Attributes:
        apart: 1.0 lets x and y differ. 0.0 makes them one point, of both the SRS and the target.
    """

    apart: float
    tether: float
    centre: Vector


@inlined
def closest_pair(cuts: Record, objective: Objective) -> tuple[Vector, Vector]:
    x = v.add_scaled(objective.centre, 1.0 / objective.tether, v.load(cuts.point, 3))
    return x, v.subtract(x, v.load(cuts.point, 0))


@inner
def refine(program: Program, cuts: Record, objective: Objective, tolerance: float) -> bool:
    """Cut until no constraint is broken by more than `tolerance` metres; False if it cannot."""
    for _ in range(_MOST_CUTS):
        x, y = closest_pair(cuts, objective)
        index = most_broken(program, x, y, tolerance)
        if index == NO_ROW:
            return True
        on_target = index < program.counts.target
        normal, distance = tangent_plane(program.rows[index], y if on_target else x)
        across = v.scale(-objective.tether * objective.apart if on_target else 0.0, normal)
        if not polyhedron.impose(cuts, index, across + normal, objective.tether * distance):
            return False
    return False


@inner
def proven_clearance(cuts: Record, objective: Objective, size: float) -> float:
    """A lower bound on |x - y| that holds for any non-negative multipliers.

    The cuts add up to  across . (x - y) + along . tether (x - centre) <= offset,  and x is within
    `size` of the centre.
    """
    across, along, offset = v.ZERO, v.ZERO, 0.0
    for slot in range(cuts.count):
        multiplier = cuts.multipliers[slot]
        across = v.add_scaled(across, multiplier, v.load(cuts.normals[slot], 0))
        along = v.add_scaled(along, multiplier, v.load(cuts.normals[slot], 3))
        offset += multiplier * cuts.offsets[slot]
    bound = (-offset - objective.tether * v.norm(along) * size) / v.norm(across)
    return bound if bound > 0.0 else 0.0
