"""Games that try the `guard` allocator: with the team at home, and at the edge of its promise."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ra_core.defence.allocation import make_allocator
from ra_core.errors import InputError
from ra_core.geometry.rays.ways import along
from ra_core.geometry.rim import aims
from ra_core.geometry.shapes import Ball, Box, Shape
from ra_core.numerics.arrays import Floats, lengths
from ra_core.numerics.rows import lift
from ra_core.rules.navigation import roadmap_of
from ra_core.rules.referee import Referee
from ra_core.rules.world import ideal_margins
from ra_core.scenario import Robot, Scenario
from ra_lab.families import random_scenario

# In metres from the centre: defenders start within the one, attackers beyond the other.
_HOME, _AWAY = 3.0, 2.5
_MOST_DRAWS = 200
_BISECTIONS = 9
# By then any defender is on its post, and any attacker has had its chance.
_SECONDS = 8.0


def _arena(
    name: str, domain: Box, target: Shape, radius: float, pace: float, *walls: Shape
) -> Scenario:
    ours, theirs = Robot("d", domain.min, 1.0, radius), Robot("a", domain.max, pace)
    return Scenario(domain, target, (ours,), (theirs,), name, _SECONDS, walls)


_YARD, _HALL = Box((-3, -3), (3, 3)), Box((-3, -3, 0), (3, 3, 1))
_ROOM = [
    ((-1.2, -3), (-1, -2)),
    ((-1.2, -1.3), (-1, 1.2)),
    ((-1.2, 1), (1, 1.2)),
    ((1.7, 1), (3, 1.2)),
]
_WALL = [((0, -3), (0.1, -0.6)), ((0, 0.6), (0.1, 3))]

# Each with the sizes of its teams. A door is 0.7 m wide, and the gateway 1.2 m.
EDGES = {
    "ring": (_arena("ring", _YARD, Ball((0, 0), 0.6), 0.45, 1.0), 5, 8),
    "fast": (_arena("fast", _YARD, Box((-0.4, -0.2), (0.4, 0.2)), 0.45, 1.6), 3, 4),
    "doors": (
        _arena("doors", _YARD, Box((1, -2), (2, -1)), 0.4, 1.3, *(Box(*w) for w in _ROOM)),
        2,
        3,
    ),
    "gateway": (
        _arena("gateway", _YARD, Box((1, -2), (2, 2)), 0.4, 1.5, *(Box(*w) for w in _WALL)),
        1,
        1,
    ),
    "cube": (
        _arena("cube", Box((-3, -3, -3), (3, 3, 3)), Box((-0.4,) * 3, (0.4,) * 3), 0.6, 1.2),
        5,
        6,
    ),
    "hatch": (
        _arena(
            "hatch",
            _HALL,
            Box((1, -2, 0), (2, 2, 1)),
            0.65,
            1.3,
            *(Box((*a, 0), (*b, 1)) for a, b in _WALL),
        ),
        2,
        3,
    ),
}


def at_home(defenders: int, attackers: int, seed: int, radius: float | None = None) -> Scenario:
    """The family `disc`, with the defenders near it and the attackers well outside."""
    drawn = random_scenario("disc", 30 * defenders, 0, seed, radius)
    ours = [each.position for each in drawn.defenders if lengths(np.array(each.position)) < _HOME]
    places = np.random.default_rng(seed).uniform(*drawn.domain.bounds, (30 * attackers, 2))
    clear = lengths(places[:, None] - ours[:defenders]).min(axis=1) > drawn.capture_radii[0]
    teams = random_scenario("disc", defenders, attackers, seed, radius)
    theirs = places[clear & (lengths(places) > _AWAY)][:attackers]
    return _started(teams, np.vstack([ours[:defenders], theirs]))


@lru_cache(maxsize=4)
def at_the_edge(
    name: str, defenders: int, attackers: int, seed: int, radius: float | None = None
) -> Scenario:
    """One of `EDGES`, from starts at which a fence or a gate holds, and only just.

    All attackers slide along their ways to the target together, as far as the promise stands.

    Raises:
        InputError: No start seems to earn such a promise.
    """
    random = np.random.default_rng(seed)
    for draw in random.integers(2**62, size=_MOST_DRAWS).tolist():
        game = random_scenario(EDGES[name][0], defenders, attackers, draw, radius)
        if (promise := _guarded(game)) > 0:
            break
    else:
        raise InputError(f"no start in {name} earns a fence or a gate")
    ways = [_way_in(game, start, random) for start in game.starts[defenders:]]
    edge, low, high = game, 0.0, min(lengths(np.diff(way, axis=0)).sum() for way in ways)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        theirs = [along(lift(way), middle)[: game.dimension] for way in ways]
        nearer = _started(game, np.vstack([game.starts[:defenders], theirs]))
        if _guarded(nearer) >= promise:
            edge, low = nearer, middle
        else:
            high = middle
    return edge


def _guarded(scenario: Scenario) -> int:
    """What `guard` promises, if that rests on a fence or a gate; else 0."""
    margins, count = ideal_margins(scenario), len(scenario.defenders)
    state = Referee(scenario, margins).observe(
        0.0, scenario.starts[:count], scenario.starts[count:]
    )
    if not state.active.all():
        return 0
    assignment = make_allocator("guard", scenario, margins)(state)
    return assignment.guaranteed if assignment.fence or assignment.gates else 0


def _way_in(scenario: Scenario, start: Floats, random: np.random.Generator) -> Floats:
    goal = random.choice(aims(scenario.arena))
    if not scenario.arena.walled:
        return np.array([start, goal])
    way = roadmap_of(scenario, ideal_margins(scenario), "attackers").route(start, goal)
    return way[:, : len(start)]


def _started(scenario: Scenario, starts: Floats) -> Scenario:
    pairs = zip(scenario.robots, starts.tolist(), strict=True)
    robots, count = tuple(replace(r, position=tuple(p)) for r, p in pairs), len(scenario.defenders)
    return replace(scenario, defenders=robots[:count], attackers=robots[count:])
