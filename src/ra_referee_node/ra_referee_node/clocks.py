"""The three sources of the referee's ticks. Each says when a tick is due, and with what stamp."""

import math
import time
from collections import deque
from collections.abc import Callable
from statistics import median
from typing import Protocol

from ra_referee_node.odometry import Tracker
from ra_ros.roll import Roll
from ra_ros.ticks import ROUNDING, SECOND, nanoseconds

_POLL = 0.003  # s


class Clock(Protocol):
    source: str  # as a message names it

    def tick(self, now: float) -> int | None:
        """The stamp of a tick that is due at the steady time `now`. It may lie before the last."""

    def deadline(self, now: float) -> float:
        """When to ask again, if no message comes first."""


class OdometryClock:
    """For a simulator that stamps all robots alike: a tick is due once they have all reported."""

    source = "the odometry"

    def __init__(self, tracker: Tracker, robots: int, patience: float) -> None:
        self._tracker = tracker
        self._robots = range(robots)
        self._roll = Roll(patience)
        self._stamp: int | None = None

    def hear(self, robot: int, stamp: int) -> None:
        self._roll.hear(robot, stamp)

    def tick(self, now: float) -> int | None:
        stamp = self._tracker.clock()
        if stamp is not None and stamp != self._stamp:
            self._stamp = stamp
            self._roll.call(stamp, self._robots, now)
        return self._stamp if self._roll.close(now) else None

    def deadline(self, now: float) -> float:
        # In a large game the last robot to report may be one that wakes nobody.
        return min(self._roll.deadline, now + _POLL) if self._roll.deadline < math.inf else math.inf


class WallClock:
    """For real robots, which stamp their odometry with the time of day."""

    source = "the system clock"

    def __init__(self, rate: float, read: Callable[[], int] = time.time_ns) -> None:
        self._period = nanoseconds(1 / rate)
        self._read = read
        self._beat = 0

    def tick(self, now: float) -> int | None:
        stamp = self._read()
        last, self._beat = self._beat, stamp // self._period
        return stamp if self._beat != last else None

    def deadline(self, now: float) -> float:
        return now + ((self._beat + 1) * self._period - self._read()) / SECOND


class TopicClock:
    """For another simulator, which publishes `/clock`."""

    source = "/clock"

    def __init__(self, rate: float, report: Callable[[object, str], None]) -> None:
        self._rate = rate
        self._period = nanoseconds(1 / rate)
        self._report = report
        self._stamp: int | None = None
        self._beat: int | None = None
        self._steps: deque[int] = deque(maxlen=10)

    def hear(self, stamp: int) -> None:
        if self._stamp is not None and stamp > self._stamp:
            self._steps.append(stamp - self._stamp)
            # A lost message makes one step long; a slow publisher makes them all so.
            if len(self._steps) == self._steps.maxlen and min(self._steps) > 1.05 * self._period:
                step = median(self._steps)
                self._report(
                    "slow clock",
                    f"/clock ticks at {SECOND / step:.0f} Hz, too slow for {self._rate:g} Hz, so "
                    "the promise's margins do not hold: raise the simulator's publish_rate",
                )
        self._stamp = stamp

    def tick(self, now: float) -> int | None:
        if self._stamp is None:
            return None
        last, self._beat = self._beat, (self._stamp + ROUNDING) // self._period
        return self._stamp if self._beat != last else None

    def deadline(self, now: float) -> float:
        return math.inf
