"""Starts that test a promise: uniform ones that bodies can take, and those at its very edge."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ra_core.defence.allocation import Judge, allocator_for
from ra_core.errors import InputError
from ra_core.geometry.polylines import length_of, points_along
from ra_core.geometry.rim import aims
from ra_core.geometry.shapes import Inset
from ra_core.numerics.arrays import Flags, Floats, lengths
from ra_core.rules.margins import Margins
from ra_core.rules.navigation import roadmap_of
from ra_core.rules.plugins import Choice
from ra_core.rules.referee import Referee
from ra_core.rules.robot_margins import robot_margins
from ra_core.scenario import Scenario
from ra_lab.families import random_scenario

_MOST_DRAWS = 1000
# An attacker ends within a thousandth of its way of where the promise would fall.
_BISECTIONS = 10
# A game from the edge is soon decided. It ends after so many crossings of the domain.
_CROSSINGS = 1.5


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
    return uniform_game(arena, defenders, attackers, random)


def uniform_game(
    arena: Scenario, defenders: int, attackers: int, seed: int | np.random.Generator
) -> Scenario:
    """The same with teams of these sizes. Raises InputError if they do not fit."""
    random = np.random.default_rng(seed)
    if arena.arena.plain:
        inset = Inset(arena.domain, _keep_out(arena))
        draw = partial(random_scenario, replace(arena, domain=inset), defenders, attackers)
    else:
        draw = partial(random_scenario, arena, defenders, attackers)
    drawn = draw(int(random.integers(2**62)))
    game = replace(arena, defenders=drawn.defenders, attackers=drawn.attackers)
    starts = drawn.starts.copy()
    for _ in range(_MOST_DRAWS):
        if not (misfits := _misfits(game, starts)).any():
            return _placed(game, starts, random.uniform(-np.pi, np.pi, len(starts)))
        starts[misfits] = draw(int(random.integers(2**62))).starts[misfits]
    raise InputError(f"{arena.name} is too crowded for random starts")


def edge_game(arena: Scenario, seed: int) -> Scenario:
    """A `random_game` that promises something net of the robots' dynamics, and only just.

    Raises:
        InputError: There seems to be none.
    """
    for draw in np.random.default_rng(seed).integers(2**62, size=_MOST_DRAWS).tolist():
        game = random_game(arena, draw)
        if _promised(Judge(game, margins := robot_margins(game)), game.starts, "mdea"):
            limit = _CROSSINGS * game.size / float(game.attacker_speeds.min())
            return replace(at_the_edge(game, margins, seed), time_limit=arena.time_limit or limit)
    raise InputError(f"no start in {arena.name} earns a promise, so there is no edge to test")


def at_the_edge(
    scenario: Scenario, margins: Margins, seed: int, allocator: Choice = "mdea"
) -> Scenario:
    """The scenario with each attacker slid towards the target, until the promise barely holds.

    They go in random order, each for a random point of the target. One that costs the promise
    nothing ends at the target's rim, where it will arrive at once and stay in the way.
    """
    random, count = np.random.default_rng(seed), len(scenario.defenders)
    judge, starts = Judge(scenario, margins), scenario.starts.copy()
    promise = _promised(judge, starts, allocator) or 0
    for robot in count + random.permutation(len(scenario.attackers)):
        place_at = _way_in(scenario, margins, starts[robot].copy(), random)
        low, high, best = 0.0, 1.0, 0.0
        for _ in range(_BISECTIONS):
            starts[robot] = place_at(middle := (low + high) / 2)
            promised = _promised(judge, starts, allocator)
            if promised is not None and promised >= promise:
                low = best = middle
            elif promised is None and not scenario.target.contains(
                starts[robot], margins.clearance
            ):
                low = middle  # It is passing another robot.
            else:
                high = middle
        starts[robot] = place_at(best)
    return _placed(scenario, starts, np.array([robot.heading for robot in scenario.robots]))


def _promised(judge: Judge, places: Floats, allocator: Choice) -> int | None:
    """From these starts; None if they are no good ones."""
    scenario, margins = judge.scenario, judge.margins
    count = len(scenario.defenders)
    state = Referee(scenario, margins).observe(0.0, places[:count], places[count:])
    if not state.active.all() or _misfits(scenario, places).any():
        return None
    return allocator_for(judge, allocator)(state).guaranteed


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
    return lambda share: points_along(bends, np.array([share * length_of(bends)]))[0]


def _misfits(scenario: Scenario, places: Floats) -> Flags:
    """Which bodies would be too near a wall or one before them, or be captured at once."""
    keep_out, count = _keep_out(scenario), len(scenario.defenders)
    least = np.full((len(places), len(places)), 2 * keep_out)
    least[count:, :count] = np.maximum(2 * keep_out, scenario.capture_radii)
    crowding = np.tril(lengths(places[:, None] - places) <= least, -1).any(axis=1)
    if keep_out:
        crowding |= scenario.arena.clearance(places) < keep_out
    return np.asarray(crowding)


def _placed(scenario: Scenario, places: Floats, headings: Floats) -> Scenario:
    poses = zip(scenario.robots, places.tolist(), headings.tolist(), strict=True)
    robots = tuple(replace(robot, position=tuple(p), heading=h) for robot, p, h in poses)
    count = len(scenario.defenders)
    return replace(scenario, defenders=robots[:count], attackers=robots[count:])


def _keep_out(scenario: Scenario) -> float:
    return max(robot.model.keep_out for robot in scenario.robots)
