"""Is the promise kept by robots? Seeded games with dynamics, played with and without margins."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.spatial.distance import pdist

from ra_core.analysis import analyze
from ra_core.errors import InputError
from ra_core.game import play
from ra_core.numerics.arrays import lengths
from ra_core.rules.margins import Margins, no_margins
from ra_core.rules.robot_margins import Inset, robot_margins
from ra_core.scenario import Robot, Scenario
from ra_core.scenario.state import State
from ra_lab.families import random_scenario
from ra_lab.quiet import withdrawals_unlogged
from ra_lab.robot_game import RobotWorld
from ra_sim.simulator import open_simulator

ATTACKS = ("optimal", "straight", "random", "feint", "decoy")

_MOST_DRAWS = 1000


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
    broken_without_margins: bool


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
        scenario, attack = random_game(arenas[arena], seed), ATTACKS[turn % len(ATTACKS)]
        play_with = partial(_play, scenario, attack, seed, simulator, delay)
        ideal, derived = analyze(scenario).guaranteed, robot_margins(scenario)
        bare = replace(no_margins(scenario), arrival=derived.arrival, clearance=2 * derived.arrival)
        broken_bare = ideal > 0 and play_with(bare).broken
        yield Trial(scenario.name, attack, seed, ideal, play_with(derived), broken_bare)


def tally(trials: Sequence[Trial]) -> Tally:
    return Tally(
        games=len(trials),
        ideal=sum(trial.ideal for trial in trials),
        promised=sum(trial.with_margins.promised for trial in trials),
        broken=sum(trial.with_margins.broken for trial in trials),
        withdrawn=sum(trial.with_margins.withdrawn for trial in trials),
        collided=sum(trial.with_margins.collided for trial in trials),
        broken_without_margins=sum(trial.broken_without_margins for trial in trials),
    )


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
    keep_out = max(robot.model.keep_out for robot in arena.robots)
    off_the_walls = replace(arena, domain=Inset(arena.domain, keep_out))

    def turned(team: tuple[Robot, ...]) -> tuple[Robot, ...]:
        return tuple(replace(robot, heading=random.uniform(-np.pi, np.pi)) for robot in team)

    for _ in range(_MOST_DRAWS):
        drawn = random_scenario(off_the_walls, defenders, attackers, int(random.integers(2**62)))
        if pdist(drawn.starts).min() > 2 * keep_out:
            return replace(
                arena, defenders=turned(drawn.defenders), attackers=turned(drawn.attackers)
            )
    raise InputError(f"{arena.name} is too crowded for random starts")


def collided(scenario: Scenario, states: Sequence[State]) -> bool:
    """Whether a body crossed a wall, or two safety radii or bodies overlapped, at any tick."""
    tracks = np.array([np.concatenate([state.defenders, state.attackers]) for state in states])
    bodies = np.array([robot.model.body_radius for robot in scenario.robots])
    radii = np.maximum(bodies, [robot.model.safety_radius for robot in scenario.robots])
    one, other = np.triu_indices(len(radii), 1)
    overlap = lengths(tracks[:, one] - tracks[:, other]) < radii[one] + radii[other]
    return bool(overlap.any() or ((scenario.domain.depth(tracks) < bodies) & (bodies > 0)).any())


def _play(
    scenario: Scenario, attack: str, seed: int, simulator: str, delay: int, margins: Margins
) -> Played:
    states: list[State] = []
    with closing(open_simulator(simulator, scenario)) as robots, withdrawals_unlogged():
        world = RobotWorld(scenario, robots, margins=margins, delay=delay)
        result = play(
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
