"""The game's messages as plain values, so that a node's logic runs and is tested without ROS.

A stamp is whole nanoseconds on the robots' clock. A time is game seconds since the start.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ra_core.numerics.arrays import Flags, Floats
from ra_core.rules.result import Result
from ra_core.scenario import Scenario
from ra_core.scenario.state import NOBODY, Assignment, Outcome, State

SECOND = 1_000_000_000
# A simulator's float clock may fall just short of a tick's boundary.
ROUNDING = 1_000


def nanoseconds(seconds: float) -> int:
    return round(seconds * SECOND)


class Phase(IntEnum):
    WAITING = 0
    PLAYING = 1
    PAUSED = 2
    FINISHED = 3


@dataclass(frozen=True, eq=False)
class Poses:
    """All R robots at one instant, in the world frame.

    Attributes:
        positions: (R, n); where it was last seen, for a robot that is not tracked.
        velocities: (R, n).
        headings: (R,).
        tracked: Whose odometry is fresh and valid (R,).
    """

    positions: Floats
    velocities: Floats
    headings: Floats
    tracked: Flags


@dataclass(frozen=True, eq=False)
class Tick:
    """An `ra_msgs/GameState`."""

    stamp: int
    phase: Phase
    round: int
    time: float
    poses: Poses
    active: Flags

    @property
    def state(self) -> State:
        """As the game sees it: a defender that is not tracked has dropped out."""
        positions, tracked = self.poses.positions, self.poses.tracked
        split = len(positions) - len(self.active)
        return State(self.time, positions[:split], positions[split:], self.active, tracked[:split])


@dataclass(frozen=True, eq=False)
class Allocation:
    """An `ra_msgs/Orders`: the assignment, and the tick that it answers."""

    stamp: int
    round: int
    assignment: Assignment


@dataclass(frozen=True, eq=False)
class Score:
    """An `ra_msgs/Score`: all that a restarted referee needs to take up a game."""

    tick: Tick
    allocation: Allocation
    result: Result

    @property
    def finished(self) -> bool:
        return self.tick.phase is Phase.FINISHED


def no_allocation(scenario: Scenario, stamp: int = 0) -> Allocation:
    """Nobody faces anybody, in no round."""
    return Allocation(stamp, 0, Assignment(np.full(len(scenario.defenders), NOBODY)))


def duration(tick: Tick, outcomes: tuple[Outcome, ...]) -> float:
    """A game ends at its last capture or arrival, which may lie inside the tick."""
    return outcomes[-1].time if outcomes and not tick.active.any() else tick.time


class Cadence:
    """Which ticks get a new assignment: `rate` a second, and any in which a player comes or goes.

    The allocator and the coordinators each keep one, and so agree without a word.
    """

    def __init__(self, rate: float) -> None:
        self._period = nanoseconds(1 / rate)
        self._last: tuple[int, int, bytes, bytes] | None = None

    def due(self, tick: Tick) -> bool:
        beat = (nanoseconds(tick.time) + ROUNDING) // self._period
        occasion = (tick.round, beat, tick.active.tobytes(), tick.state.available.tobytes())
        last, self._last = self._last, occasion
        return occasion != last
