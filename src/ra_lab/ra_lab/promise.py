"""Is the promise kept by robots? Seeded games with dynamics, played with and without margins."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace

import numpy as np

from ra_core import game
from ra_core.analysis import analyze
from ra_core.arrays import Flags, lengths
from ra_core.errors import InputError
from ra_core.margins import Margins, no_margins
from ra_core.robot_margins import robot_margins
from ra_core.scenario import Robot, Scenario
from ra_core.state import State
from ra_lab.robot_game import RobotWorld
from ra_sim.simulator import open_simulator

ATTACKS = ("optimal", "straight", "random", "feint", "decoy")

# How many places are drawn for one game's robots to choose from.
_PLACES = 2000


@dataclass(frozen=True)
class Played:
    """How one game went.

    Attributes:
        promised: Attackers that were promised at the start never to arrive.
        broken: More attackers arrived than that allowed.
        withdrawn: A promise, from the start or made later, was withdrawn on the way.
        collided: A body touched a wall, or two robots came closer than their radii allow.
    """

    promised: int
    broken: bool
    withdrawn: bool
    collided: bool


@dataclass(frozen=True)
class Trial:
    """One set of starts. `ideal` is what the paper's continuous game promises from them."""

    arena: str
    attack: str
    seed: int
    ideal: int
    with_margins: Played
    without_margins: Played


@dataclass(frozen=True)
class Tally:
    """Sums over some trials. All but `ideal` and `promised`, which count attackers, count games."""

    games: int
    ideal: int
    promised: int
    broken: int
    withdrawn: int
    collided: int
    broken_without_margins: int


def study(
    arenas: Sequence[Scenario], seeds: range, simulator: str = "embedded", delay: int = 1
) -> Iterator[Trial]:
    """Play one trial for each seed, taking the arenas and the attacks in turn.

    Args:
        arenas: Each gives its domain, target and teams. The starts are drawn anew.
        delay: Ticks by which every command is late.
    """
    for seed in seeds:
        turn, arena = divmod(seed, len(arenas))
        scenario, attack = scatter(arenas[arena], seed), ATTACKS[turn % len(ATTACKS)]
        derived = robot_margins(scenario)
        bare = replace(no_margins(scenario), arrival=derived.arrival, clearance=2 * derived.arrival)
        played = [_play(scenario, attack, seed, each, simulator, delay) for each in (derived, bare)]
        yield Trial(scenario.name, attack, seed, analyze(scenario).guaranteed, *played)


def tally(trials: Sequence[Trial]) -> Tally:
    return Tally(
        games=len(trials),
        ideal=sum(trial.ideal for trial in trials),
        promised=sum(trial.with_margins.promised for trial in trials),
        broken=sum(trial.with_margins.broken for trial in trials),
        withdrawn=sum(trial.with_margins.withdrawn for trial in trials),
        collided=sum(trial.with_margins.collided for trial in trials),
        broken_without_margins=sum(trial.without_margins.broken for trial in trials),
    )


def scatter(arena: Scenario, seed: int) -> Scenario:
    """The arena with uniform random starts and headings.

    Defenders start in the half of the domain nearest the target. Attackers start anywhere outside
    the target and the capture regions.

    Raises:
        InputError: The robots do not fit.
    """
    random = np.random.default_rng(seed)
    room = max((robot.model.keep_out for robot in arena.robots), default=0.0)
    count = _PLACES + 10 * len(arena.robots)
    places = random.uniform(*arena.domain.bounds, (count, arena.dimension))
    places = places[arena.domain.depth(places) > room]
    to_target = lengths(arena.target.project(places) - places)
    free = np.ones(len(places), dtype=bool)

    def place(robot: Robot, allowed: Flags) -> Robot:
        if not (free & allowed).any():
            raise InputError(f"{arena.name} has no room for {robot.name} at a random start")
        position = places[random.choice(np.flatnonzero(free & allowed))]
        free[lengths(places - position) <= 2 * room] = False
        heading = random.uniform(-np.pi, np.pi)
        return replace(robot, position=tuple(position.tolist()), heading=heading)

    nearer_half = to_target.argsort().argsort() < len(places) / 2
    defenders = tuple(place(defender, nearer_half) for defender in arena.defenders)
    in_play = to_target > robot_margins(arena).arrival
    for defender in defenders:
        in_play &= lengths(places - defender.position) > defender.capture_radius
    attackers = tuple(place(attacker, in_play) for attacker in arena.attackers)
    return replace(arena, defenders=defenders, attackers=attackers)


def collided(scenario: Scenario, states: Sequence[State]) -> bool:
    """Whether a body crossed a wall, or two safety radii or bodies overlapped, at any tick."""
    tracks = np.array([np.concatenate([state.defenders, state.attackers]) for state in states])
    bodies = np.array([robot.model.body_radius for robot in scenario.robots])
    radii = np.maximum(bodies, [robot.model.safety_radius for robot in scenario.robots])
    one, other = np.triu_indices(len(radii), 1)
    overlap = lengths(tracks[:, one] - tracks[:, other]) < radii[one] + radii[other]
    return bool(overlap.any() or ((scenario.domain.depth(tracks) < bodies) & (bodies > 0)).any())


def _play(
    scenario: Scenario, attack: str, seed: int, margins: Margins, simulator: str, delay: int
) -> Played:
    states: list[State] = []
    with closing(open_simulator(simulator, scenario)) as robots, _withdrawals_unlogged():
        world = RobotWorld(scenario, robots, margins=margins, delay=delay)
        result = game.play(
            scenario,
            attack,
            seed=seed,
            world=world,
            observe=lambda frame: states.append(frame.state),
        )
    return Played(
        promised=result.guaranteed_at_start,
        broken=not result.promise_kept,
        withdrawn=bool(result.withdrawn),
        collided=bool(world.contacts) or collided(scenario, states),
    )


@contextmanager
def _withdrawals_unlogged() -> Iterator[None]:
    """The study counts them; without margins they would bury its progress bar."""
    level = game.logger.level
    game.logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        game.logger.setLevel(level)
