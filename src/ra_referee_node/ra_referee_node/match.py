"""The course of a game: waiting, held, playing, paused, taken up after a restart, finished."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from ra_core.numerics.arrays import lengths
from ra_core.rules.margins import Margins
from ra_core.scenario import Scenario
from ra_referee_node.clocks import Clock
from ra_referee_node.lineup import Lineup
from ra_referee_node.odometry import Tracker
from ra_referee_node.scorekeeper import Scorekeeper
from ra_ros.ticks import SECOND, Phase, Poses, Score, Tick, nanoseconds

# All in wall seconds.
HEARTBEAT = 0.1  # between states while there is no play
_SETTLE = 1.0  # how long an interrupted game waits for robots and nodes that may be gone
_GRACE = 3.0  # before missing odometry is a problem
_SLOW_START = 20.0  # before a node that is not ready is one

# Robots are back at their starts when within this share of the scenario's size.
_AT_START = 0.02

_TO_START = "call referee/start (Enter in `ra run`)"


class Match:
    """Turns the clock's ticks into game states. Every `now` is steady seconds.

    A game starts when all `nodes` are ready, all robots are tracked, and neither the `lineup` nor
    the operator objects. A restarted referee and a clock that jumps back both lead to waiting
    again, with a score to take up.

    Attributes:
        keeper: Of the game under way, if there is one.
        held: Whether the operator keeps all robots still.
    """

    def __init__(
        self,
        scenario: Scenario,
        margins: Margins,
        tracker: Tracker,
        clock: Clock,
        nodes: Iterable[str],
        patience: float,
        report: Callable[[object, str], None],
        lineup: Lineup | None = None,
    ) -> None:
        self.keeper: Scorekeeper | None = None
        self.held = False
        self._lineup = lineup
        self._scenario, self._margins = scenario, margins
        self._tracker, self._clock = tracker, clock
        self._nodes = set(nodes)
        self._patience = patience
        self._report = report
        self._round = 1
        self._origin = 0  # the stamp at which game time was zero
        self._interrupted: Score | None = None
        self._ready: set[str] = set()
        self._waiting_since: float | None = None
        self._stamp: int | None = None
        self._ticked_at = self._spoke_at = -np.inf

    @property
    def unready(self) -> list[str]:
        return sorted(self._nodes - self._ready)

    def check_in(self, node: str, score: Score | None) -> None:
        """Hear that a node is ready, and the last score that it saw."""
        self._ready.add(node)
        if score is None or self.keeper or score.tick.round < self._round:
            return
        known = self._interrupted
        if not known or (score.tick.round, score.tick.time) > (known.tick.round, known.tick.time):
            self._interrupted, self._round = score, score.tick.round
            self.held |= score.tick.phase is Phase.PAUSED

    def start(self) -> list[str]:
        """Begin a game, or go on with one. If it cannot begin now, return why and stay held."""
        causes = []
        if not (self.keeper or self._interrupted):
            causes = [f"{node} is not ready" for node in self.unready]
            causes += self._objections(self._tracker.poses(self._stamp or 0)).values()
        self.held &= bool(causes)
        return causes

    def stop(self) -> None:
        """Keep all robots still, and the game's time too, until `start`."""
        self.held, self._spoke_at = True, -np.inf
        if self.keeper:
            self.keeper.pause(self.keeper.tick.stamp, self.keeper.tick.poses)

    def reset(self) -> None:
        """Leave the game, and hold the next."""
        self._round += bool(self.keeper or self._interrupted)
        self.keeper = self._interrupted = self._waiting_since = None
        self.stop()

    def excuse(self, seconds: float) -> None:
        """Do not take for a pause a time in which the referee itself stood still."""
        self._ticked_at += seconds

    def advance(self, now: float) -> Tick | None:
        """Return the state to publish now, if any."""
        tick = self._on_clock(now)
        if tick is None and now >= self._spoke_at + HEARTBEAT:
            tick = self._paused(self.keeper, now) if self.keeper else self._waiting(now)
        if tick is not None:
            self._spoke_at = now
        return tick

    def _on_clock(self, now: float) -> Tick | None:
        stamp = self._clock.tick(now)
        if stamp is None:
            return None
        last, self._stamp, self._ticked_at = self._stamp, stamp, now
        if last is not None and stamp < last:
            self._rewind(last - stamp)
            return None
        poses = self._tracker.poses(stamp)
        if self.keeper is None:
            self._try_to_start(stamp, poses, now)
        if self.keeper is None:
            return None
        if self.held:
            self._origin = stamp - nanoseconds(self.keeper.tick.time)
            self.keeper.pause(stamp, poses)
            return None
        self._tracker.explain(poses, "stopping the robot")
        return self.keeper.observe(stamp, (stamp - self._origin) / SECOND, poses)

    def _rewind(self, jump: int) -> None:
        self._report("rewind", f"{self._clock.source} jumped back by {jump / SECOND:.2f} s")
        self._tracker.forget()
        if self.keeper:
            self._interrupted, self.keeper = self.keeper.score(), None
            self._ready, self._waiting_since = set(), None

    def _try_to_start(self, stamp: int, poses: Poses, now: float) -> None:
        complete = not self.unready and poses.tracked.all()
        past = self._interrupted
        if past and (lost := self._lost_marks(past, stamp, poses)):
            self._report("lost", f"the game is given up: it did not leave {lost[0]} where it is")
            self.reset()
            return
        if past and (complete or self._waited(now) > _SETTLE):
            rewound = stamp < past.tick.stamp
            if not (rewound and self._at_starts(poses)):
                self._origin = (stamp if rewound else past.tick.stamp) - nanoseconds(past.tick.time)
                self.keeper = Scorekeeper(self._scenario, self._margins, self._round, past)
                return
            self._report("reset", "the robots are back at their starts: the game begins again")
            self._interrupted, self._round = None, self._round + 1
        if complete and not self.held and not self._objections(poses):
            self._origin = stamp
            self.keeper = Scorekeeper(self._scenario, self._margins, self._round)
            self._remark_on(poses)

    def _lost_marks(self, past: Score, stamp: int, poses: Poses) -> list[str]:
        if self._lineup is None or stamp < past.tick.stamp:
            return []
        return self._lineup.lost_marks(past.tick.poses, poses)

    def _objections(self, poses: Poses) -> dict[str, str]:
        if missing := [self._scenario.robots[i].name for i in np.flatnonzero(~poses.tracked)]:
            return {"untracked": f"there is no fresh pose of {', '.join(missing)}"}
        return self._lineup.objections(poses) if self._lineup else {}

    def _remark_on(self, poses: Poses) -> None:
        if self._lineup and (remark := self._lineup.remark(poses)):
            self._report(("elsewhere", self._round), remark)

    def _at_starts(self, poses: Poses) -> bool:
        distances = lengths(poses.positions - self._scenario.starts)[poses.tracked]
        return bool(np.all(distances <= _AT_START * self._scenario.size))

    def _waited(self, now: float) -> float:
        if self._waiting_since is None:
            self._waiting_since = now
        return now - self._waiting_since

    def _waiting(self, now: float) -> Tick:
        stamp, waited = self._stamp or 0, self._waited(now)
        poses = self._tracker.poses(stamp)
        if waited > _GRACE and "simulator" not in self.unready:
            if now - self._ticked_at > _GRACE:
                self._report("no time", f"waiting for {self._clock.source} to advance")
            else:
                self._tracker.explain(poses, "the game is waiting for it")
        if waited > _SLOW_START and self.unready:
            why = "a first run compiles"
            if any(node.endswith("safety") for node in self.unready):
                why += ", and a filter waits until all its robots listen on cmd_vel"
            self._report("unready", f"still waiting for {', '.join(self.unready)} ({why})")
        if poses.tracked.all() and not self._interrupted:
            objections = self._objections(poses)
            for kind, objection in objections.items():
                self._report(kind, f"the game cannot start: {objection}")
            if self.held and not (objections or self.unready):
                self._report(("held", self._round), f"all is ready; to start, {_TO_START}")
        active = np.ones(len(self._scenario.attackers), dtype=bool)
        return Tick(stamp, Phase.WAITING, 0, 0.0, poses, active)

    def _paused(self, keeper: Scorekeeper, now: float) -> Tick | None:
        if self.held:
            self._report(
                "stopped", f"all are stopped at {keeper.tick.time:.2f} s; to go on, {_TO_START}"
            )
            return keeper.tick
        if now - self._ticked_at < self._patience:
            return None
        self._report(
            "paused",
            f"time stands still at {keeper.tick.time:.2f} s: {self._clock.source} has stopped or "
            "repeats its stamp",
        )
        return replace(keeper.tick, phase=Phase.PAUSED)
