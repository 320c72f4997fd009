"""Is the promise kept by robots? Seeded games with dynamics, played with and without margins."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ra_core.analysis import analyze
from ra_core.game import play
from ra_core.numerics.arrays import lengths
from ra_core.rules.margins import Margins, no_margins
from ra_core.rules.robot_margins import robot_margins
from ra_core.scenario import Scenario
from ra_core.scenario.state import State
from ra_lab.quiet import withdrawals_unlogged
from ra_lab.robot_game import RobotWorld
from ra_lab.starts import edge_game
from ra_lab.starts import random_game as random_game
from ra_sim.simulator import open_simulator

ATTACKS = ("optimal", "straight", "random", "feint", "decoy")
EDGE_ATTACKS = ("optimal", "block", "straight", "block", "feint", "block", "decoy")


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
    arenas: Sequence[Scenario],
    seeds: range,
    simulator: str = "embedded",
    delay: int = 1,
    edge: bool = False,
) -> Iterator[Trial]:
    """Play one trial for each seed, taking the arenas and the attacks in turn.

    Args:
        arenas: Each gives its domain, target and teams. The starts are drawn anew.
        delay: Ticks by which every command is late.
        edge: Start where a promise barely holds, and play no game without margins.
    """
    attacks = EDGE_ATTACKS if edge else ATTACKS
    for seed in seeds:
        turn, arena = divmod(seed, len(arenas))
        scenario = (edge_game if edge else random_game)(arenas[arena], seed)
        attack = attacks[turn % len(attacks)]
        play_with = partial(_play, scenario, attack, seed, simulator, delay)
        ideal, derived = analyze(scenario).guaranteed, robot_margins(scenario)
        bare = replace(no_margins(scenario), arrival=derived.arrival, clearance=2 * derived.arrival)
        broken_bare = not edge and ideal > 0 and play_with(bare).broken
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


def collided(scenario: Scenario, states: Sequence[State]) -> bool:
    """Whether a body crossed a wall, or two safety radii or bodies overlapped, at any tick."""
    tracks = np.array([np.concatenate([state.defenders, state.attackers]) for state in states])
    bodies = np.array([robot.model.body_radius for robot in scenario.robots])
    radii = np.maximum(bodies, [robot.model.safety_radius for robot in scenario.robots])
    one, other = np.triu_indices(len(radii), 1)
    overlap = lengths(tracks[:, one] - tracks[:, other]) < radii[one] + radii[other]
    gaps = scenario.arena.clearance(tracks.reshape(-1, scenario.dimension)).reshape(-1, len(radii))
    return bool(overlap.any() or ((gaps < bodies) & (bodies > 0)).any())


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
