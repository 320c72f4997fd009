"""Seeded random scenarios: the paper's set-ups, with any team sizes."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ra_core.arrays import Flags, Floats, lengths
from ra_core.errors import InputError
from ra_core.scenario import Robot, Scenario
from ra_core.shapes import Ball, Box, Shape

_SQUARE, _CUBE = Box((-5, -5), (5, 5)), Box((-5, -5, -5), (5, 5, 5))

# Places are drawn a batch at a time, and given up on after this many batches for each robot.
_BATCH, _MOST_BATCHES = 64, 200


@dataclass(frozen=True)
class Arena:
    domain: Box
    target: Shape
    capture_radius: float


FAMILIES = {
    "disc": Arena(_SQUARE, Ball((0, 0), 1), 0.3),
    "point": Arena(_CUBE, Ball((0, 0, 0), 0), 0.1),
    "edge": Arena(_SQUARE, Box((-5, 5), (5, 5)), 0.05),
    "face": Arena(_CUBE, Box((-5, -5, -5), (5, 5, -5)), 0.2),
}


def random_scenario(
    family: str, defenders: int, attackers: int, seed: int, capture_radius: float | None = None
) -> Scenario:
    """Points at 1 m/s with uniform starts. No attacker starts captured or in the target.

    Raises:
        InputError: There is no such family, or the capture regions leave no room.
    """
    if family not in FAMILIES:
        raise InputError(f"there is no family {family!r}; the choices are {', '.join(FAMILIES)}")
    arena = FAMILIES[family]
    radius = arena.capture_radius if capture_radius is None else capture_radius
    ours = (Robot(f"d{k + 1}", (), 1.0, radius) for k in range(defenders))
    theirs = (Robot(f"a{k + 1}", (), 1.0) for k in range(attackers))
    return scattered(Scenario(arena.domain, arena.target, tuple(ours), tuple(theirs), family), seed)


def scattered(scenario: Scenario, seed: int) -> Scenario:
    """The scenario with uniform starts, and every attacker in play.

    Each team has its own stream, so a larger team keeps the starts of a smaller one.

    Raises:
        InputError: The target and the capture regions leave no room for the attackers.
    """
    ours, theirs = np.random.default_rng(seed).spawn(2)

    def in_play(places: Floats) -> Flags:
        gaps = lengths(places[:, None] - guards) - scenario.capture_radii
        return (gaps > 0).all(axis=1) & ~scenario.target.contains(places)

    guards = _draw(scenario, ours, len(scenario.defenders), scenario.domain.contains)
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
        found = np.vstack([found, places[scenario.domain.contains(places) & allowed(places)]])
    raise InputError(f"{scenario.name} has no room for random starts outside the capture regions")


def _placed(team: tuple[Robot, ...], places: Floats) -> tuple[Robot, ...]:
    pairs = zip(team, places.tolist(), strict=True)
    return tuple(replace(robot, position=tuple(place)) for robot, place in pairs)
