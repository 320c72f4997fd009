"""Is the promise kept by robots? Seeded games with dynamics, played with and without margins."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from ra_cbf_safety.motion_check import MotionCheck
from ra_core.analysis import analyze
from ra_core.errors import InputError
from ra_core.game import play
from ra_core.numerics.arrays import lengths
from ra_core.rules.margins import Margins, no_margins
from ra_core.rules.robot_margins import robot_margins
from ra_core.scenario import Scenario
from ra_core.scenario.state import Frame, State
from ra_lab.quiet import withdrawals_unlogged
from ra_lab.robot_game import RobotWorld
from ra_lab.starts import edge_game
from ra_lab.starts import random_game as random_game
from ra_sim.simulator import Simulator, open_simulator

ATTACKS = ("optimal", "straight", "random", "feint", "decoy")
EDGE_ATTACKS = ("optimal", "block", "straight", "block", "feint", "block", "decoy")

# Seconds for which a game from the edge goes on once its promise is kept: time for all to stop.
_AFTERPLAY = 2.0


@dataclass(frozen=True)
class Played:
    """How one game went.

    Attributes:
        promised: Attackers that were promised at the start never to arrive.
        broken: More attackers arrived than that allowed.
        withdrawn: A promise, from the start or made later, was withdrawn on the way.
        collided: A body touched a wall, or two robots came closer than their radii allow.
        false_alarm: The check for wrong wiring named one of these sound robots.
    """

    promised: int
    broken: bool
    withdrawn: bool
    collided: bool
    false_alarm: bool = False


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
    false_alarms: int = 0


def study(
    arenas: Sequence[Scenario],
    seeds: range,
    simulator: str = "embedded",
    delay: int = 1,
    edge: bool = False,
    noise: bool = False,
    wind: float = 0.0,
) -> Iterator[Trial]:
    """Play one trial for each seed, taking the arenas and the attacks in turn.

    Args:
        arenas: Each gives its domain, target and teams. The starts are drawn anew.
        delay: Ticks by which every command is late.
        edge: Start where a promise barely holds, and play no game without margins.
        noise, wind: As for `open_simulator`. The noise brings each model's whole latency.
    """
    if (noise or wind) and simulator != "embedded":
        raise InputError("noise and wind are the embedded simulator's")
    attacks, afterplay = (EDGE_ATTACKS, _AFTERPLAY) if edge else (ATTACKS, np.inf)
    for seed in seeds:
        turn, arena = divmod(seed, len(arenas))
        scenario = (edge_game if edge else random_game)(arenas[arena], seed)
        attack = attacks[turn % len(attacks)]
        disturbances = {"noise": noise, "wind": wind, "seed": seed} if noise or wind else {}
        opened = partial(open_simulator, simulator, scenario, **disturbances)
        play_with = partial(_play, scenario, attack, seed, opened, delay, afterplay)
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
        false_alarms=sum(trial.with_margins.false_alarm for trial in trials),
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


class _SettledError(Exception):
    """Ends a game that has nothing more to show."""


def _play(
    scenario: Scenario,
    attack: str,
    seed: int,
    opened: Callable[[], Simulator],
    delay: int,
    afterplay: float,
    margins: Margins,
) -> Played:
    """The game ends `afterplay` seconds after as many are captured as were promised."""
    frames: list[Frame] = []
    states: list[State] = []

    def watch(frame: Frame) -> None:
        ours, theirs = np.split(world.true_positions, [len(scenario.defenders)])
        frames.append(frame)
        states.append(replace(frame.state, defenders=ours, attackers=theirs))
        early = [o for o in frame.outcomes if o.captured and o.time < world.time - afterplay]
        if early and len(early) >= _promised(frames[0]):
            raise _SettledError

    with closing(opened()) as robots, withdrawals_unlogged(), suppress(_SettledError):
        check = MotionCheck(scenario)
        world = RobotWorld(scenario, robots, margins=margins, delay=delay, motion_check=check)
        play(scenario, attack, seed=seed, world=world, observe=watch)
    promised, arrivals = _promised(frames[0]), sum(not o.captured for o in frames[-1].outcomes)
    return Played(
        promised=promised,
        broken=arrivals > len(scenario.attackers) - promised,
        withdrawn=any(_withdraws(*pair) for pair in pairwise(frames)),
        collided=bool(world.contacts) or collided(scenario, states),
        false_alarm=bool(check.faults),
    )


def _promised(first: Frame) -> int:
    return first.decision.assignment.guaranteed + sum(o.captured for o in first.outcomes)


def _withdraws(before: Frame, now: Frame) -> bool:
    news = now.outcomes[len(before.outcomes) :]
    return bool(now.decision.assignment.withdrawn or before.decision.assignment.broken_by(news))
