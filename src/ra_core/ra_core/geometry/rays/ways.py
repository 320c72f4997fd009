"""Shortest ways over the corners of walls."""

import math
from typing import NamedTuple

import numpy as np

from ra_core.geometry.rays.sight import Walls, hit, nearest_free
from ra_core.numerics import vectors as v
from ra_core.numerics.arrays import Floats, Indices
from ra_core.numerics.jit import compiled, inlined, inner
from ra_core.numerics.vectors import Vector


class Corners(NamedTuple):
    """The V places at which a shortest way can bend.

    Attributes:
        points: (V, 3).
        flanks: (V, 4) the unit directions of the two walls that meet there; zero on a roof.
        tolls: (V,) the metres that turning there costs.
    """

    points: Floats
    flanks: Floats
    tolls: Floats


@inlined
def _leg(walls: Walls, corners: Corners, corner: int, point: Vector) -> float:
    """The length of a straight way that grazes the corner, with half of its toll; or infinity."""
    there = v.position(corners.points, corner)
    way = v.subtract(point, there)
    if not _grazes(walls, corners, corner, way) or hit(walls, point, there, True) <= 1.0:
        return math.inf
    return float(v.norm(way) + corners.tolls[corner] / 2)


@inlined
def _grazes(walls: Walls, corners: Corners, corner: int, way: Vector) -> bool:
    flanks = corners.flanks
    one = way[0] * flanks[corner, 1] - way[1] * flanks[corner, 0]
    other = way[0] * flanks[corner, 3] - way[1] * flanks[corner, 2]
    return bool(one * other >= 0 or min(abs(one), abs(other)) <= 4 * walls.hair)


@inner
def _spread(walls: Walls, corners: Corners, point: Vector, onward: Floats, out: Floats) -> None:
    """Lower `out` (S,) to the best first leg from the point plus `onward` (V, S)."""
    for corner in range(len(corners.points)):
        leg = _leg(walls, corners, corner, point)
        if leg < math.inf:
            for k in range(len(out)):
                out[k] = min(out[k], leg + onward[corner, k])


@compiled
def links(walls: Walls, corners: Corners) -> Floats:
    """The lower triangle (V, V) of the straight ways that graze both ends; infinity for none."""
    found = np.full((len(corners.points), len(corners.points)), math.inf)
    for one in range(len(found)):
        here = v.position(corners.points, one)
        for other in range(one):
            if _grazes(walls, corners, one, v.subtract(v.position(corners.points, other), here)):
                found[one, other] = _leg(walls, corners, other, here) + corners.tolls[one] / 2
    return found


@compiled
def lengths_from(
    walls: Walls, corners: Corners, starts: Floats, onward: Floats, ends: Floats
) -> Floats:
    """From free starts (P, 3) to S places, given `onward` (V, S) from each corner to them.

    Straight ways are tried to the first of those places, at `ends`.
    """
    found = np.full((len(starts), onward.shape[1]), math.inf)
    for k in range(len(starts)):
        start = v.position(starts, k)
        _spread(walls, corners, start, onward, found[k])
        for end in range(len(ends)):
            if hit(walls, start, v.position(ends, end), True) > 1.0:
                found[k, end] = v.norm(v.subtract(v.position(ends, end), start))
    return found


@compiled
def route(
    walls: Walls, corners: Corners, between: Floats, previous: Indices, ends: Floats
) -> Floats:
    """The bends (B, 3) of the shortest way between `ends` (2, 3), these included; none if no way.

    An end that is not free is joined to the nearest point that is.
    """
    start, goal = nearest_free(walls, v.position(ends, 0)), nearest_free(walls, v.position(ends, 1))
    first = last = -1
    if hit(walls, start, goal, True) <= 1.0:
        least, finals = math.inf, np.empty(len(between))
        for corner in range(len(between)):
            finals[corner] = _leg(walls, corners, corner, goal)
        for corner in range(len(between)):
            leg = _leg(walls, corners, corner, start)
            for other in range(len(between) if leg < least else 0):
                if leg + between[corner, other] + finals[other] < least:
                    least, first, last = leg + between[corner, other] + finals[other], corner, other
        if first < 0:
            return np.empty((0, 3))
    bends, count = np.empty((len(between) + 4, 3)), 2
    v.store(bends[0], 0, v.position(ends, 0))
    v.store(bends[1], 0, start)
    while first >= 0:
        v.store(bends[count], 0, v.position(corners.points, first))
        first, count = previous[last, first], count + 1
    v.store(bends[count], 0, goal)
    v.store(bends[count + 1], 0, v.position(ends, 1))
    return bends[: count + 2]


@compiled
def along(bends: Floats, distance: float) -> Vector:
    """The point this far along a way, or its end."""
    for k in range(1, len(bends)):
        leg = v.subtract(v.position(bends, k), v.position(bends, k - 1))
        if v.norm(leg) > distance:
            return v.add_scaled(v.position(bends, k - 1), distance / v.norm(leg), leg)
        distance -= v.norm(leg)
    return v.position(bends, len(bends) - 1)
