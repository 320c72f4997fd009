"""Two defences against one attacker, which reckon with equal speeds, point capture and no walls.

Both are reconstructions, from what the paper says of them. With the target's centre as the origin,
the attacker's side of its bisector with defender i is normals[i] . q <= offsets[i].
"""

import numpy as np
from numba import float64

from ra_core.errors import InputError
from ra_core.geometry.shapes import Ball, Box, Polytope
from ra_core.numerics.arrays import Floats
from ra_core.numerics.jit import compiled, compiled_for, reads
from ra_core.numerics.rows import faces
from ra_core.rules.motion import head_for
from ra_core.scenario import Scenario
from ra_core.scenario.state import State


class TwoDefenderHji:
    """After Garcia, Casbeer and Pachter (RA-L 2020). A reconstruction.

    Two defenders head for the point nearest the target on the attacker's side of their bisectors.
    A larger team picks its best two anew at every tick, and the others head there as well.

    Raises:
        InputError: The game is not one attacker against a point or a ball.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._centre = _centre(scenario, "the two-defender HJI strategy")
        self._speeds = scenario.defender_speeds
        self._goal_of = np.zeros(len(scenario.defenders), np.int64)

    def __call__(self, state: State) -> Floats:
        defenders, attacker = state.defenders - self._centre, state.attackers[0] - self._centre
        goal = best_pair_point(defenders[state.available], attacker)
        return head_for(goal[None], self._goal_of, defenders, self._speeds)


class PursuitDefence:
    """After Deng and Kong (RA-L 2020). A reconstruction.

    One defender guards the point of the attacker's Voronoi cell that is nearest the target. The
    others shrink the cell: each heads for the middle of the edge that it shares with the attacker,
    or for the attacker if it shares none. The guard is chosen anew at every tick.

    Raises:
        InputError: The game is not one attacker against a disc, in a polygon.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._centre = _centre(scenario, "pursuit-defence")
        if scenario.dimension != 2 or not isinstance(scenario.domain, Box | Polytope):
            raise InputError("pursuit-defence needs a 2D game whose domain is a box or a polytope")
        (depths,), (outward,) = faces(scenario.domain.rows, self._centre[None])
        self._walls, self._speeds = (outward, depths), scenario.defender_speeds

    def __call__(self, state: State) -> Floats:
        defenders, attacker = state.defenders - self._centre, state.attackers[0] - self._centre
        goals = cell_goals(defenders[state.available], attacker, *self._walls)
        return head_for(goals, state.available.cumsum() - 1, defenders, self._speeds)


@compiled
def _dot(one: Floats, other: Floats) -> float:
    total = 0.0
    for axis in range(len(one)):
        total += one[axis] * other[axis]
    return total


@compiled
def _bisectors(defenders: Floats, attacker: Floats) -> tuple[Floats, Floats]:
    normals, offsets = defenders - attacker, np.empty(len(defenders))
    for i, defender in enumerate(defenders):
        offsets[i] = (_dot(defender, defender) - _dot(attacker, attacker)) / 2
    return normals, offsets


@compiled_for(reads(float64, 2), reads(float64, 1))
def best_pair_point(defenders: Floats, attacker: Floats) -> Floats:
    """The attacker's nearest approach to the origin, against the two that keep it farthest."""
    normals, offsets = _bisectors(defenders, attacker)
    best = np.zeros(len(attacker))
    for i, one in enumerate(normals):
        foot = one * min(offsets[i], 0.0) / _dot(one, one)
        if _dot(foot, foot) > _dot(best, best):
            best = foot
        for j, other in enumerate(normals[:i]):
            # Where the bisectors meet. It is the nearest point if both push it from the origin.
            a, b, c = _dot(one, one), _dot(one, other), _dot(other, other)
            pushes = b * offsets[j] - c * offsets[i], b * offsets[i] - a * offsets[j]
            if min(pushes) > 0.0 and b * b < a * c:
                corner = (pushes[0] * one + pushes[1] * other) / (b * b - a * c)
                if _dot(corner, corner) > _dot(best, best):
                    best = corner
    return best


@compiled
def _stretch(foot: Floats, along: Floats, normals: Floats, offsets: Floats) -> tuple[float, float]:
    """The range of t for which foot + t along lies in all the half-planes."""
    low, high = -np.inf, np.inf
    for k, normal in enumerate(normals):
        rate, room = _dot(normal, along), offsets[k] - _dot(normal, foot)
        if rate > 0.0:
            high = min(high, room / rate)
        elif rate < 0.0:
            low = max(low, room / rate)
        elif room < 0.0:
            return np.inf, -np.inf
    return low, high


@compiled_for(reads(float64, 2), reads(float64, 1), reads(float64, 2), reads(float64, 1))
def cell_goals(defenders: Floats, attacker: Floats, walls: Floats, depths: Floats) -> Floats:
    """Where each defender heads in pursuit-defence, inside the walls `walls . q <= depths`."""
    normals, offsets = _bisectors(defenders, attacker)
    normals, offsets = np.concatenate((normals, walls)), np.concatenate((offsets, depths))
    goals = np.zeros(defenders.shape) + attacker
    guard, post, least = -1, np.zeros(2), np.inf
    for i, normal in enumerate(normals[: len(defenders)]):
        foot, along = normal * offsets[i] / _dot(normal, normal), np.array([-normal[1], normal[0]])
        others = np.arange(len(offsets)) != i
        low, high = _stretch(foot, along, normals[others], offsets[others])
        if low <= high:
            goals[i] = foot + along * (low + high) / 2
            nearest = foot + along * min(max(low, 0.0), high)
            if _dot(nearest, nearest) < least:
                guard, post, least = i, nearest, _dot(nearest, nearest)
    if guard >= 0:
        goals[guard] = post if offsets.min() < 0.0 else np.zeros(2)
    return goals


def _centre(scenario: Scenario, method: str) -> Floats:
    target = scenario.target
    if scenario.arena.walled:
        raise InputError(f"{method} assumes straight ways, so no walls or obstacles")
    if len(scenario.attackers) != 1:
        raise InputError(f"{method} faces one attacker, not {len(scenario.attackers)}")
    if not isinstance(target, Ball) and np.ptp(target.bounds, axis=0).any():
        raise InputError(f"{method} needs a target that is a ball or a point")
    return np.mean(target.bounds, axis=0)
