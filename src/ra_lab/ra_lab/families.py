"""Families of seeded random scenarios: the paper's set-ups, a user's arena, or a user's code."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache, partial
from itertools import cycle, islice
from typing import Any

import numpy as np

from ra_core.errors import InputError, RunError
from ra_core.geometry.arena import Arena
from ra_core.geometry.shapes import Ball, Box, Shape
from ra_core.numerics.arrays import Flags, Floats, lengths
from ra_core.rules.plugins import build
from ra_core.scenario import Robot, Scenario

# From the team sizes, the seed and a capture radius or None, to a scenario.
Family = Callable[[int, int, int, float | None], Scenario]

# Places are drawn a batch at a time, and given up on after this many batches for each robot.
_BATCH, _MOST_BATCHES = 64, 200


def _arena(name: str, target: Shape, capture_radius: float) -> Scenario:
    corner = (5.0,) * target.dimension
    defender, attacker = Robot("d1", corner, 1.0, capture_radius), Robot("a1", corner, 1.0)
    return Scenario(Box(tuple(-x for x in corner), corner), target, (defender,), (attacker,), name)


ARENAS = {
    "disc": _arena("disc", Ball((0, 0), 1), 0.3),
    "point": _arena("point", Ball((0, 0, 0), 0), 0.1),
    "edge": _arena("edge", Box((-5, 5), (5, 5)), 0.05),
    "face": _arena("face", Box((-5, -5, -5), (5, 5, -5)), 0.2),
}


def random_scenario(
    family: str | Scenario,
    defenders: int,
    attackers: int,
    seed: int,
    capture_radius: float | None = None,
) -> Scenario:
    """One of `ARENAS`, or any scenario, with these team sizes and uniform starts.

    Raises:
        InputError: There is no such family, or no room for the attackers.
    """
    if isinstance(family, str) and family not in ARENAS:
        raise InputError(f"there is no family {family!r}; the choices are {', '.join(ARENAS)}")
    arena = ARENAS[family] if isinstance(family, str) else family
    ours, theirs = _team(arena.defenders, defenders, "d"), _team(arena.attackers, attackers, "a")
    resized = replace(arena, defenders=ours, attackers=theirs)
    return scattered(_with_radius(resized, capture_radius), seed)


FAMILIES: dict[str, Family] = {name: partial(random_scenario, name) for name in ARENAS}


def fixed_family(scenario: Scenario) -> Family:
    """The family that has this one member, whatever the seed."""
    return lambda _defenders, _attackers, _seed, radius: _with_radius(scenario, radius)


def plugin_family(name: str) -> Family:
    """A user's `module:object`, which takes the two team sizes and the seed.

    Raises:
        InputError: It cannot be loaded.
    """
    theirs: Callable[..., object] = build("family", name, FAMILIES)

    def family(defenders: int, attackers: int, seed: int, radius: float | None) -> Scenario:
        made = theirs(defenders, attackers, seed)
        made = Scenario.from_dict(made) if isinstance(made, Mapping) else made
        if not isinstance(made, Scenario):
            raise RunError(f"the family returned {made!r}, not a scenario or a mapping")
        if (len(made.defenders), len(made.attackers)) != (defenders, attackers):
            raise RunError(f"the family returned {len(made.defenders)}v{len(made.attackers)}")
        return _with_radius(made, radius)

    return family


def scattered(scenario: Scenario, seed: int) -> Scenario:
    """The scenario with uniform starts. No attacker starts captured or in the target.

    Among walls they lie in the free space that the target can be reached from, if there is any.
    Each team has its own stream, so a larger team keeps the starts of a smaller one.

    Raises:
        InputError: The target and the capture regions leave no room for the attackers.
    """
    ours, theirs = np.random.default_rng(seed).spawn(2)

    def in_play(places: Floats) -> Flags:
        gaps = lengths(places[:, None] - guards) - scenario.capture_radii
        return (gaps > 0).all(axis=1) & ~scenario.target.contains(places)

    guards = _draw(scenario, ours, len(scenario.defenders), scenario.arena.contains)
    intruders = _draw(scenario, theirs, len(scenario.attackers), in_play)
    return replace(
        scenario,
        defenders=_placed(scenario.defenders, guards),
        attackers=_placed(scenario.attackers, intruders),
    )


def _draw(
    scenario: Scenario, stream: np.random.Generator, count: int, allowed: Callable[[Floats], Flags]
) -> Floats:
    found = np.empty((0, scenario.dimension))
    for _ in range(_MOST_BATCHES * (count + 1)):
        if len(found) >= count:
            return found[:count]
        places = stream.uniform(*scenario.domain.bounds, (_BATCH, scenario.dimension))
        found = np.vstack([found, places[_in_the_field(scenario.arena, places) & allowed(places)]])
    walls = "the walls, " if scenario.arena.walled else ""
    raise InputError(f"{walls}the target and the capture regions leave no room for random starts")


def _in_the_field(arena: Arena, places: Floats) -> Flags:
    free = arena.contains(places)
    if not arena.walled:
        return free
    import shapely

    return free & np.asarray(shapely.intersects_xy(_field(arena), places[:, 0], places[:, 1]))


@lru_cache(maxsize=8)
def _field(arena: Arena) -> Any:
    """The free space from above, without the pockets that a map has inside shelves and walls."""
    import shapely

    from ra_core.geometry.footprints import ALL_HEIGHTS, footprint

    pieces = shapely.get_parts(arena.space.from_above().floors[0])
    joined = shapely.dwithin(pieces, footprint(arena.target, ALL_HEIGHTS), arena.space.hair)
    field = shapely.multipolygons(pieces[joined] if joined.any() else pieces)
    shapely.prepare(field)
    return field


def _placed(team: tuple[Robot, ...], places: Floats) -> tuple[Robot, ...]:
    pairs = zip(team, places.tolist(), strict=True)
    return tuple(replace(robot, position=tuple(place)) for robot, place in pairs)


def _team(robots: tuple[Robot, ...], size: int, prefix: str) -> tuple[Robot, ...]:
    """`size` robots, like these taken in turn."""
    if size and not robots:
        raise InputError(f"a team of {size} needs at least one robot in the scenario to copy")
    copies = enumerate(islice(cycle(robots), size), start=1)
    return tuple(replace(robot, name=f"{prefix}{number}") for number, robot in copies)


def _with_radius(scenario: Scenario, radius: float | None) -> Scenario:
    if radius is None:
        return scenario
    ours = tuple(replace(defender, capture_radius=radius) for defender in scenario.defenders)
    return replace(scenario, defenders=ours)
