"""An attacker's safe-reachable set (SRS): the points it can reach before any defender can stop it.

A point q is in it if it is in the domain and, for each defender at p with speed ratio γ and
capture radius r,  γ |q - attacker| + r <= |q - p|.
"""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from ra_core.geometry.shapes import Shape
from ra_core.numerics.arrays import Floats, Indices, lengths
from ra_core.numerics.rows import ANCHOR, BOUND, SLOPE, WEIGHTS, lift
from ra_core.scenario import Scenario
from ra_core.scenario.state import Coalition, State
from ra_core.solver.neighbours import Neighbours, swarming

_BISECTIONS = 30


def lateness(
    scenario: Scenario, state: State, faced: Indices, points: Floats, radii: Floats | None = None
) -> Floats:
    """By how many metres each defender is too late (K, N) to keep `faced[k]` from `points[k]`.

    It is negative where the defender cuts the point off.
    """
    durations = lengths(points - state.attackers[faced]) / scenario.attacker_speeds[faced]
    axes = range(scenario.dimension)
    distances = np.sqrt(sum((points[:, k, None] - state.defenders[:, k]) ** 2 for k in axes))
    radii = scenario.capture_radii if radii is None else radii
    return np.asarray(distances - radii - durations[:, None] * scenario.defender_speeds)


def active_defenders(
    scenario: Scenario, state: State, faced: Indices, waypoints: Floats
) -> list[Coalition]:
    """The active-defence sets Λ: who reaches each waypoint just in time, ties included."""
    grace, team = 1e-6 * scenario.size, state.available.nonzero()[0]
    if swarming(len(faced), len(team)):
        neighbours = Neighbours(scenario, state, team, scenario.capture_radii)
        rows, members = neighbours.in_time(faced, waypoints, grace)
        everyone, ends = members.tolist(), rows.searchsorted(np.arange(len(faced) + 1)).tolist()
        return [tuple(everyone[start:end]) for start, end in pairwise(ends)]
    in_time = lateness(scenario, state, faced, waypoints) <= grace
    return [tuple(row.nonzero()[0].tolist()) for row in in_time & state.available]


def reach(
    scenario: Scenario, state: State, attacker: int, coalition: Iterable[int], directions: Floats
) -> Floats:
    """How far the SRS extends from the attacker along each unit direction (K, n), in metres."""
    position, members = state.attackers[attacker], list(coalition)
    offsets, radii = state.defenders[members] - position, scenario.capture_radii[members]
    ratios = scenario.defender_speeds[members] / scenario.attacker_speeds[attacker]
    slack = (offsets**2).sum(axis=1) - radii**2
    if (slack <= 0).any():
        return np.zeros(len(directions))
    linear = (ratios * radii)[:, None] + offsets @ directions.T
    to_defenders = _first_root((ratios**2 - 1)[:, None], linear, slack[:, None])
    return np.minimum(to_defenders, to_wall(scenario, position, directions))


def to_wall(scenario: Scenario, start: Floats, directions: Floats) -> Floats:
    """How far it is from `start` to the first wall along each unit direction (K, n)."""
    arena = scenario.arena
    across = _to_boundary(arena.enclosure, arena.size, start, directions)
    if not arena.walled:
        return across
    shares = arena.space.hits(start + 0 * directions, start + arena.size * directions)
    return np.minimum(across, arena.size * shares)


def _to_boundary(domain: Shape, size: float, start: Floats, directions: Floats) -> Floats:
    if not domain.compiled:
        inside, step = np.zeros(len(directions)), size
        for _ in range(_BISECTIONS):
            step /= 2
            ends = start + (inside + step)[:, None] * directions
            inside += step * domain.contains(ends, 1e-8 * size)
        return inside
    rows, rays, axes = domain.rows, directions.T, len(start)
    offsets = lift(start) - rows[:, ANCHOR:WEIGHTS]
    weights, slopes = rows[:, WEIGHTS:SLOPE] ** 2, rows[:, SLOPE:BOUND]
    # A wall is flat or round, so half of these terms are zero for each row.
    square = weights[:, :axes] @ rays**2
    linear = (weights * offsets + slopes / 2)[:, :axes] @ rays
    slack = rows[:, BOUND] ** 2 - ((weights * offsets + slopes) * offsets).sum(axis=-1)
    return _first_root(square, linear, np.maximum(slack, 1e-15 * size)[:, None])


def _first_root(square: Floats, linear: Floats, slack: Floats) -> Floats:
    """In each column, the least s > 0 at which a row has square s² + 2 linear s = slack > 0.

    It is infinite if none has.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        # NaN if the ray passes a slower defender by.
        far = np.abs(linear) + np.sqrt(linear**2 + square * slack)
        inverses = np.where(linear > 0, far / slack, square / far)
        return np.asarray(1 / np.abs(np.fmax.reduce(inverses, axis=0, initial=0.0)))
