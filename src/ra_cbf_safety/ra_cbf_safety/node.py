"""One team's safety filter: velocity targets in, each robot's `cmd_vel` out."""

import math
import time

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray

from ra_cbf_safety.motion_check import MotionCheck
from ra_cbf_safety.team_filter import Team, TeamFilter, warm_up
from ra_core.numerics.arrays import Floats
from ra_core.scenario.models import TICK
from ra_msgs import msg
from ra_ros import links, qos
from ra_ros.commander import Commander
from ra_ros.faults import faults_message
from ra_ros.follower import Follower
from ra_ros.process import run
from ra_ros.roll import Roll
from ra_ros.ticks import ROUNDING, Phase, Tick, nanoseconds
from ra_ros.wire import decode_targets

# Wall seconds for which a robot may be seen, yet not listen, before that is a problem.
_DISCOVERY = 5.0


class SafetyNode(Follower):
    """Answers every tick with one command per robot, and with a stop whenever in doubt."""

    def __init__(self) -> None:
        super().__init__("safety")
        name = self.parameter("team", "defenders", "Whom it commands.", tuple(links.TARGETS))
        self._team: Team = "defenders" if name == "defenders" else "attackers"
        timeout = self.positive(
            "target_timeout", 2 * TICK, "Seconds after which a velocity target is stale."
        )
        self._timeout = nanoseconds(timeout) + ROUNDING
        self._checks_motion = self.parameter(
            "check_motion",
            True,
            "Whether to stop a robot that strays from its commands or the domain.",
        )
        self.on_round()
        self._links = self.declare_links()[self._filter.robots]
        self._members = range(len(self._links))
        self._targets = np.zeros((len(self._links), self.scenario.dimension))
        self._stamps = np.zeros(len(self._links), dtype=np.int64)
        self._roll = Roll(self.patience if self.lockstep else TICK)
        self._first_seen: dict[int, float] = {}
        self._stopped_at = 0.0
        warm_up()

        self._commander = Commander(self, self._links)
        self._faults = self.advertise(DiagnosticArray, links.FAULTS)
        backlog = qos.stream(2 * len(self.scenario.attackers) + 2)
        self.listen(
            msg.VelocityTargets, links.TARGETS[self._team], self._on_targets, backlog, raw=True
        )

    def on_round(self) -> None:
        self._filter = TeamFilter(self.scenario, self._team)
        self._motion = MotionCheck(self.scenario, self._filter.robots)

    def on_tick(self, tick: Tick) -> None:
        if tick.phase is Phase.PLAYING:
            self._roll.call(tick.stamp, self._members, self.heard_at)
        else:
            self._roll.cancel()
            self._stop()
        if tick.phase is Phase.WAITING:
            self._report_deaf_robots(tick)

    def ready(self) -> bool:
        return not self._commander.deaf and self._roll.heard(self._members)

    def act(self, now: float) -> float:
        if self.tick is None:
            return math.inf
        if self._roll.close(now):
            with self.health.timing("filter"):
                self._send(self.tick, self._safe_twists(self.tick))
        if now >= self._watchdog:
            if self.tick.phase is Phase.PLAYING:
                self.health.problem("watchdog", f"{links.STATE} is late: stopping the {self._team}")
            self._roll.cancel()
            self._stop()
        return min(self._roll.deadline, self._watchdog)

    def look_after_health(self, now: float) -> None:
        # Again and again, for a message may be lost, and the referee restarted.
        if self._motion.faults and self.tick and self.tick.round:
            self._faults.publish(faults_message(self.tick.round, self._motion.faults.values()))
        super().look_after_health(now)

    @property
    def _watchdog(self) -> float:
        """When the next stop is due, if no state comes."""
        return max(self.heard_at + self.patience, self._stopped_at + TICK)

    def close(self) -> None:
        self._commander.close(self.tick.stamp if self.tick else 0)

    def _on_targets(self, data: bytes) -> None:
        (stamp, robots, velocities), n = decode_targets(data), self._targets.shape[1]
        fits = len(velocities) == len(robots) * n
        if not fits or any(robot not in self._members for robot in robots):
            self.health.problem("malformed", f"velocity targets do not fit the {self._team}")
            return
        for place, robot in enumerate(robots):
            self._targets[robot] = velocities[n * place : n * (place + 1)]
            self._stamps[robot] = stamp
            self._roll.hear(robot, stamp)

    def _report_deaf_robots(self, tick: Tick) -> None:
        """Those that have long been sending odometry, and still listen to no commands."""
        tracked = tick.poses.tracked[self._filter.robots]
        for robot in self._commander.deaf:
            now = self.heard_at
            if tracked[robot] and now - self._first_seen.setdefault(robot, now) > _DISCOVERY:
                topic = self._commander.drivers[robot].publisher.topic_name
                self.health.problem((robot, "deaf"), f"waiting for a robot to listen on {topic}")

    def _safe_twists(self, tick: Tick) -> Floats:
        poses, state = tick.poses, tick.state
        moving = poses.tracked & np.concatenate([state.available, state.active])
        ours = moving[self._filter.robots]  # a view
        ours[list(self._motion.faults)] = False
        ages = np.abs(tick.stamp - self._stamps)
        if ages[ours].any():
            self.health.count("late targets")
        stale = ages > self._timeout
        targets = np.where(stale[:, None], np.nan, self._targets)
        commands = self._filter(poses.positions, poses.headings, poses.velocities, targets, moving)
        self._explain_stop("no fresh velocity target", ours & ~np.isfinite(targets[:, 0]))
        self._explain_stop("no safe velocity", commands.blocked)
        if self._checks_motion:
            team = self._filter.robots
            odometry = poses.positions[team], poses.headings[team], poses.velocities[team]
            self._motion(tick.time, *odometry, commands.twists, ours)
            commands.twists[list(self._motion.faults)] = 0.0
        return commands.twists

    def _explain_stop(self, cause: str, robots: np.ndarray) -> None:
        if robots.any():
            names = ", ".join(self._links[robot].name for robot in np.flatnonzero(robots))
            self.health.problem(cause, f"{cause}: stopping {names}")

    def _stop(self) -> None:
        self._stopped_at = time.monotonic()
        self._motion.interrupt()
        stamp, phase = (self.tick.stamp, self.tick.phase) if self.tick else (0, Phase.WAITING)
        self._commander.stop(stamp, waiting=phase is Phase.WAITING)

    def _send(self, tick: Tick, twists: Floats) -> None:
        headings = tick.poses.headings[self._filter.robots].tolist()
        for robot, twist in enumerate(twists.tolist()):
            self._commander.send(robot, tick.stamp, twist, headings[robot])


def main() -> None:
    run(SafetyNode)


if __name__ == "__main__":
    main()
