"""One instant of the game as a team's filter sees it, with every number finite."""

import math
from typing import NamedTuple

import numpy as np

from ra_core.numerics.arrays import Flags, Floats
from ra_core.numerics.jit import compiled, inlined
from ra_core.numerics.rows import ANCHOR, BOUND, SLOPE, WEIGHTS
from ra_core.numerics.vectors import Vector, add_scaled, dot, load, multiply, norm, subtract

_NO_FACES = np.empty((0, 0, 4))


class Scene(NamedTuple):
    """All R robots, and the walls.

    Attributes:
        positions: (R, n) in m.
        headings: (R,) in rad.
        velocities: (R, n) in m/s.
        targets: (R, n) in m/s; zero for all but `ours`.
        ours: (R,) the robots that this team is moving now.
        parked: (R,) the robots of either team that are out of play.
        walls: The `rows` of the arena's enclosure.
        faces: (R, F, 4) planes that fence off the other walls near each of `ours`: the normal
            towards the wall, and the distance in m, which is infinite in a spare row.
    """

    positions: Floats
    headings: Floats
    velocities: Floats
    targets: Floats
    ours: Flags
    parked: Flags
    walls: Floats
    faces: Floats = _NO_FACES


@compiled
def sense(
    walls: Floats,
    last_seen: Floats,
    first: int,
    positions: Floats,
    headings: Floats,
    velocities: Floats,
    targets: Floats,
    moving: Flags,
) -> Scene:
    """The scene of the team whose `targets` start at the robot `first`. It updates `last_seen`.

    A robot with a number that is not finite is parked where it was last seen.
    """
    headings, velocities, parked = headings.copy(), velocities.copy(), ~moving
    wanted, ours = np.zeros_like(last_seen), np.zeros_like(parked)
    for robot in range(len(parked)):
        if math.isfinite(positions[robot].sum()):
            for axis in range(positions.shape[1]):
                last_seen[robot, axis] = positions[robot, axis]
        if not math.isfinite(positions[robot].sum() + headings[robot] + velocities[robot].sum()):
            parked[robot], headings[robot], velocities[robot] = True, 0.0, 0.0
    for robot, target in enumerate(targets, first):
        parked[robot] |= not math.isfinite(target.sum())
        ours[robot] = not parked[robot]
        for axis in range(len(target) if ours[robot] else 0):
            wanted[robot, axis] = target[axis]
    faces = np.empty((len(parked), 0, 4))
    return Scene(last_seen, headings, velocities, wanted, ours, parked, walls, faces)


@inlined
def face(wall: Floats, point: Vector) -> tuple[float, Vector]:
    """`rows.faces` for one wall and one point: its depth, and the way that falls."""
    offset, weights = subtract(point, load(wall, ANCHOR)), load(wall, WEIGHTS)
    weighted, slope = multiply(weights, offset), load(wall, SLOPE)
    radial = norm(weighted)
    outward = add_scaled(slope, 1 / radial if radial > 0 else 0.0, multiply(weights, weighted))
    return wall[BOUND] - radial - dot(slope, offset), outward
