"""Starts that test a promise: uniform ones that bodies can take, and those at its very edge."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.spatial.distance import pdist

from ra_core.defence.allocation import make_allocator
from ra_core.errors import InputError
from ra_core.geometry.rim import aims
from ra_core.geometry.shapes import Inset
from ra_core.numerics.arrays import Floats, lengths
from ra_core.rules.margins import Margins
from ra_core.rules.navigation import roadmap_of
from ra_core.rules.plugins import Choice
from ra_core.rules.referee import Referee
from ra_core.scenario import Robot, Scenario
from ra_lab.families import random_scenario

_MOST_DRAWS = 1000
# An attacker ends within a four-thousandth of its way of where the promise would fall.
_BISECTIONS = 12


def random_game(arena: Scenario, seed: int) -> Scenario:
    """The arena with uniform starts and headings, and teams of any size from one up to its own.

    Small teams are the sharper test, since no lucky capture can make up for a lost one.

    Raises:
        InputError: The arena lacks a team, or its robots do not fit.
    """
    if not arena.defenders or not arena.attackers:
        raise InputError(
            f"{arena.name} needs a defender and an attacker for a promise to be tested"
        )
    random = np.random.default_rng(seed)
    defenders = int(random.integers(len(arena.defenders))) + 1
    attackers = int(random.integers(len(arena.attackers))) + 1
    inset = Inset(arena.domain, _keep_out(arena))
    off_the_walls = replace(arena, domain=inset) if arena.arena.plain else arena

    def turned(team: tuple[Robot, ...]) -> tuple[Robot, ...]:
        return tuple(replace(robot, heading=random.uniform(-np.pi, np.pi)) for robot in team)

    for _ in range(_MOST_DRAWS):
        drawn = random_scenario(off_the_walls, defenders, attackers, int(random.integers(2**62)))
        if _fits(arena, drawn.starts):
            return replace(
                arena, defenders=turned(drawn.defenders), attackers=turned(drawn.attackers)
            )
    raise InputError(f"{arena.name} is too crowded for random starts")


def at_the_edge(
    scenario: Scenario, margins: Margins, seed: int, allocator: Choice = "mdea"
) -> Scenario:
    """The scenario with each attacker slid towards the target, until the promise barely holds.

    They go in random order, each for a random point of the target. One that costs the promise
    nothing ends at the target's rim, where it will arrive at once and stay in the way.
    """
    random, count = np.random.default_rng(seed), len(scenario.defenders)
    starts = scenario.starts.copy()

    def promised(places: Floats) -> int:
        state = Referee(scenario, margins).observe(0.0, places[:count], places[count:])
        if not state.active.all() or not _fits(scenario, places):
            return -1
        return make_allocator(allocator, scenario, margins)(state).guaranteed

    promise = promised(starts)
    for robot in count + random.permutation(len(scenario.attackers)):
        place_at = _way_in(scenario, margins, starts[robot].copy(), random)
        low, high = 0.0, 1.0
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            starts[robot] = place_at(middle)
            low, high = (middle, high) if promised(starts) >= max(promise, 0) else (low, middle)
        starts[robot] = place_at(low)
    moved = zip(scenario.attackers, starts[count:].tolist(), strict=True)
    return replace(scenario, attackers=tuple(replace(a, position=tuple(p)) for a, p in moved))


def _way_in(
    scenario: Scenario, margins: Margins, start: Floats, random: np.random.Generator
) -> Callable[[float], Floats]:
    """From a share of the way to the target, to the place."""
    if scenario.arena.plain:
        goal = scenario.target.project(random.uniform(*scenario.target.bounds))
        bends = np.array([start, goal])
    else:
        goal = random.choice(aims(scenario.arena)) if len(aims(scenario.arena)) else start
        way = roadmap_of(scenario, margins, "attackers").route(start, goal)
        bends = np.vstack([start, way[:, : len(start)]])
    marks = np.concatenate([[0.0], np.cumsum(lengths(np.diff(bends, axis=0)))])
    return lambda share: np.array([np.interp(share * marks[-1], marks, axis) for axis in bends.T])


def _fits(scenario: Scenario, places: Floats) -> bool:
    """Whether bodies at these places are clear of the walls and of each other."""
    keep_out = _keep_out(scenario)
    apart = pdist(places).min() > 2 * keep_out
    return bool(apart and (not keep_out or scenario.arena.clearance(places).min() >= keep_out))


def _keep_out(scenario: Scenario) -> float:
    return max(robot.model.keep_out for robot in scenario.robots)
