"""The base of a node that only watches: it sees the same frames as an in-process observer."""

import math
from collections import deque

import numpy as np

from ra_core.rules.result import Result
from ra_core.scenario.state import Decision, Frame
from ra_msgs import msg
from ra_ros import links, qos
from ra_ros.allocations import listen_to_allocations
from ra_ros.convert import to_stamp, to_time
from ra_ros.follower import Follower
from ra_ros.ticks import Allocation, Phase, Tick, no_allocation

_BACKLOG = 500


class Spectator(Follower):
    """Joins each tick with the defence's answers to it. Nothing waits for a spectator's frames.

    Attributes:
        stamp: Of the frame being shown, as a `builtin_interfaces/Time`.
    """

    def __init__(self, name: str) -> None:
        super().__init__(name, backlog=_BACKLOG)
        self.stamp = to_time(0)
        self._shown = False
        self._hears_targets = self._hears_assignments = False
        self._ticks: deque[Tick] = deque()
        self._allocations: deque[Allocation] = deque(maxlen=_BACKLOG)
        self._targets: deque[msg.VelocityTargets] = deque()
        self._assignment = no_allocation(self.scenario).assignment
        backlog = qos.stream(_BACKLOG * (len(self.scenario.attackers) + 1))
        topic = links.TARGETS["defenders"]
        self.listen(msg.VelocityTargets, topic, self._on_targets, backlog, wakes=False)
        listen_to_allocations(self, self._on_allocation, backlog, wakes=False)

    def on_frame(self, frame: Frame) -> None:
        """See one tick of play."""

    def on_reset(self) -> None:
        """The game starts again: the next frame's time is zero."""

    def on_result(self, result: Result) -> None:
        """The game is over, and its last frame has been shown."""

    def ready(self) -> bool:
        return self._hears_targets and self._hears_assignments

    def on_round(self) -> None:
        self._ticks.clear()
        if self._shown:
            self.on_reset()

    def on_tick(self, tick: Tick) -> None:
        if tick.phase is Phase.PLAYING:
            self._ticks.append(tick)
        elif tick.phase is Phase.WAITING:
            self._show_all_but(0)
            self._targets.clear()
            self._allocations.clear()

    def act(self, now: float) -> float:
        if self.score and self.score.finished:
            self._ticks.append(self.score.tick)
        # A tick's answers are all in once the next tick has come.
        self._show_all_but(0 if self.done else 1)
        if self.score and self.score.finished:
            self.on_result(self.score.result)
        return math.inf

    def _show_all_but(self, newest: int) -> None:
        while len(self._ticks) > newest:
            self._shown = True
            self.on_frame(self._frame(self._ticks.popleft()))

    def _on_targets(self, message: msg.VelocityTargets) -> None:
        self._hears_targets = True
        self._targets.append(message)

    def _on_allocation(self, allocation: Allocation) -> None:
        self._hears_assignments = True
        self._allocations.append(allocation)

    def _frame(self, tick: Tick) -> Frame:
        self.stamp = to_time(tick.stamp)
        while self._allocations and self._allocations[0].stamp <= tick.stamp:
            self._assignment = self._allocations.popleft().assignment
        state = tick.state
        velocities = np.zeros_like(state.defenders)
        waypoints = np.full_like(state.attackers, np.nan)
        clearances = np.full(len(state.attackers), np.nan)
        while self._targets and to_stamp(self._targets[0].stamp) <= tick.stamp:
            targets = self._targets.popleft()
            velocities[list(targets.robots)] = self.convert.vectors(targets.velocities)
            waypoints[list(targets.opponents)] = self.convert.vectors(targets.waypoints)
            clearances[list(targets.opponents)] = targets.clearances
        outcomes = self.score.result.outcomes if self.score else ()
        return Frame(
            state,
            Decision(velocities, self._assignment, waypoints, clearances),
            tick.poses.headings,
            tuple(each for each in outcomes if not tick.active[each.attacker]),
        )
