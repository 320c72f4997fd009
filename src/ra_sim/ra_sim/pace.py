"""When a simulator takes its next step, and how long the graph took to answer the last."""

import math
from collections.abc import Sequence

from ra_ros.roll import Roll

# Ticks whose commands have not all come by this many ticks later are no longer timed.
_TIMED_TICKS = 500


class Pace:
    """Steps no faster than `speed`; in lockstep, also no sooner than the tick's commands.

    A game that is not under way, or that has lost a commander, goes no faster than real time.
    Every `now` is steady seconds.

    Args:
        speed: Game seconds per wall second at most; 0 for no limit.
        robots: Whose commands are awaited.
        patience: How long to wait for them; 0 to run free.
    """

    def __init__(
        self, time_step: float, speed: float, robots: Sequence[int], patience: float
    ) -> None:
        self._time_step = time_step
        self._speed = speed or math.inf
        self._robots = robots
        self._roll = Roll(patience)
        self._waiting = False
        self._earliest = 0.0
        self._timed: dict[int, tuple[float, set[int]]] = {}

    @property
    def connected(self) -> bool:
        """Whether every robot is being commanded."""
        return self._roll.heard(self._robots)

    @property
    def deadline(self) -> float:
        """When the next step is due, if no command comes first."""
        return max(self._earliest, self._roll.deadline if self._waiting else 0.0)

    def stepped(self, stamp: int, now: float, playing: bool) -> None:
        """Note that the odometry of a new tick goes out."""
        speed = self._speed if playing and not self._roll.absent else min(self._speed, 1.0)
        period = self._time_step / speed
        # After a stall, catch up by half a tick at most: a burst would outrun the commands.
        self._earliest = max(self._earliest + period, now + period / 2)
        self._roll.cancel()
        self._roll.call(stamp, self._robots, now)
        self._waiting = True
        if playing:
            self._timed[stamp] = now, set(self._robots)
        if len(self._timed) > _TIMED_TICKS:
            del self._timed[next(iter(self._timed))]

    def hear(self, robot: int, stamp: int, now: float) -> float | None:
        """Note a command. If it is its tick's last, return the seconds since that odometry."""
        self._roll.hear(robot, stamp)
        if stamp not in self._timed:
            return None
        sent, missing = self._timed[stamp]
        missing.discard(robot)
        if missing:
            return None
        del self._timed[stamp]
        return now - sent

    def due(self, now: float) -> bool:
        self._waiting = self._waiting and not self._roll.close(now)
        return not self._waiting and now >= self._earliest
