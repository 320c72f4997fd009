"""The referee: odometry in, `game/state` and `game/score` out."""

import math
import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.qos import ReliabilityPolicy
from rclpy.serialization import deserialize_message
from rosgraph_msgs.msg import Clock as ClockMessage
from std_srvs.srv import Trigger

from ra_core.errors import RunError
from ra_core.scenario.models import TICK
from ra_msgs import msg
from ra_referee_node import results
from ra_referee_node.attendance import Attendance
from ra_referee_node.clocks import Clock, OdometryClock, TopicClock, WallClock
from ra_referee_node.desk import REQUESTS, Desk, typed_requests
from ra_referee_node.lineup import Lineup
from ra_referee_node.match import HEARTBEAT, Match
from ra_referee_node.odometry import Tracker
from ra_referee_node.scorekeeper import Scorekeeper, news
from ra_ros import links, qos
from ra_ros.allocations import listen_to_allocations
from ra_ros.convert import to_stamp
from ra_ros.drivers import find_driver
from ra_ros.faults import faults_in
from ra_ros.game_node import GameNode
from ra_ros.process import run
from ra_ros.sections import doubtful_sections
from ra_ros.sources import listen_to_poses
from ra_ros.ticks import Allocation, Phase, Score, Tick

_SCORE_PERIOD = 0.5
_SILENCE = 3.0  # wall seconds beyond the patience: three reports on /diagnostics
_STALL = 1.0  # wall seconds between two calls of `act`, which asks for twenty a second
_FAREWELL = 2.0  # wall seconds for which the final score is repeated, at most
_PLAYERS = ["allocator", "coordinators", "attackers", "defender_safety", "attacker_safety"]
_PROMISERS = "allocator", "defence"


class RefereeNode(GameNode):
    def __init__(self) -> None:
        super().__init__("referee")
        source = self.parameter(
            "time_source",
            "clock" if self.get_parameter("use_sim_time").value else "wall",
            "What drives the ticks: the system clock, /clock, or the odometry's common stamp.",
            ("wall", "clock", "odometry"),
        )
        rate = self.positive("rate", 1 / TICK, "Ticks per second, unless the odometry drives them.")
        slowest = min((robot.model.report_rate for robot in self.scenario.robots), default=1 / TICK)
        timeout = self.positive(
            "odometry_timeout",
            2 * TICK if source == "odometry" else max(0.15, 0.1 + 1 / slowest),
            "Seconds after which a robot's odometry is stale, and the robot is stopped.",
        )
        nodes = self.parameter("wait_for", _PLAYERS, "Nodes that must be ready before the start.")
        self._start_timeout = self.positive(
            "start_timeout", 600.0, "Wall seconds after which a game that has not started fails."
        )
        self._result_file = self.parameter(
            "result_file", "", "Where to keep the result so far, as JSON; empty for nowhere."
        )
        self._games = self.parameter("games", 1, "How many to play; 0 for any number.")
        self._console = self.parameter("console", False, "Whether stdin brings requests too.")
        self._start_by = time.monotonic() + self._start_timeout

        robots = self.declare_links()
        misnamed = doubtful_sections(sys.argv, self.get_namespace())
        for warning in (*misnamed, *links.misfit_models(self.scenario, robots)):
            self.get_logger().warning(warning)
        lineup = Lineup(self.scenario, robots)
        self._tracker = Tracker(self.scenario, robots, timeout, self.health.problem)
        self._ticker = self._make_clock(source, rate)
        self._match = Match(
            self.scenario,
            self.margins,
            self._tracker,
            self._ticker,
            nodes,
            self.patience,
            self.health.problem,
            lineup,
        )
        self._match.held = self.parameter(
            "hold",
            any(find_driver(link.driver).takes_off for link in robots),
            "Whether the first game waits for the service start.",
        )
        self._watched = {f"{self.get_namespace().rstrip('/')}/{name}": name for name in nodes}
        self._reports: list[bytes] = []
        self._attendance = Attendance(
            self.patience + _SILENCE, self.health.problem, self.get_logger().warning
        )
        self._hears_assignments = False
        self._score: Score | None = None
        self._score_due = 0.0
        self._acted_at = math.inf
        self._echoes = 0  # scores sent, less scores heard
        # A rehearsal, so that the first tick has nothing left to load.
        Scorekeeper(self.scenario, self.margins, 0).observe(0, 0.0, self._tracker.poses(0))
        lineup.objections(self._tracker.poses(0))
        self._tracker.forget()

        self._states = self.advertise(msg.GameState, links.STATE)
        self._scores = self.advertise(msg.Score, links.SCORE, qos.latched())
        self.listen(msg.Ready, links.READY, self._on_ready, qos.stream(50), wakes=False)
        self.listen(msg.Score, links.SCORE, self._on_echo, raw=True, wakes=False)
        listen_to_allocations(self, self._on_allocation, qos.stream(5))
        self.listen(msg.Contact, links.CONTACTS, self._on_contact, qos.stream(100), wakes=False)
        self.listen(DiagnosticArray, links.FAULTS, self._on_faults, qos.stream(5), wakes=False)
        backlog = qos.stream(100)
        self.listen(
            DiagnosticArray, "/diagnostics", self._on_report, backlog, raw=True, wakes=False
        )
        listen_to_poses(self, robots, self._on_pose, wakes=source == "odometry")
        self._desk = Desk(self._match, self._tracker, partial(self._announce, last=False))
        for request in REQUESTS:
            self.create_service(Trigger, f"~/{request}", partial(self._on_request, request))

    def act(self, now: float) -> float:
        self._own_up_to_a_stall(now)
        for request in typed_requests() if self._console else ():
            self.get_logger().warning(self._desk.answer(request)[1])
        tick = self._match.advance(now)
        if tick is not None:
            if self._match.keeper and tick.phase is Phase.FINISHED:
                tick = self._finish(self._match.keeper.score())
            self._states.publish(self.convert.from_tick(tick))
            self.health.count("state")
            self.health.record("state", time.monotonic() - now)
        keeper = self._match.keeper
        if keeper and self.done:
            self._repeat_until_all_have_left(keeper.score())
        elif keeper and (keeper.changed or now >= self._score_due):
            self._score_due = now + _SCORE_PERIOD
            self._announce(keeper.score())
        if self._match.held:
            self._start_by = now + self._start_timeout
        elif self._score is None and now > self._start_by:
            causes = self.health.problems or [f"not ready: {', '.join(self._match.unready)}"]
            raise RunError(f"the game did not start in time: {'; '.join(causes)}")
        return min(self._ticker.deadline(now), now + HEARTBEAT / 2)

    def look_after_health(self, now: float) -> None:
        reports, self._reports = self._reports, []
        names = [
            s.name for each in reports for s in deserialize_message(each, DiagnosticArray).status
        ]
        self._attendance.take([self._watched[n] for n in names if n in self._watched], now)
        super().look_after_health(now)

    def _finish(self, score: Score) -> Tick:
        """End the process, or hold the next game. Return the game's last tick."""
        self._games -= 1
        self.done = self._games == 0
        if self.done:
            self._announce(score)
            return score.tick
        self._announce(score, last=False)
        self._match.reset()
        return replace(score.tick, phase=Phase.PLAYING)

    def _own_up_to_a_stall(self, now: float) -> None:
        stall, self._acted_at = now - self._acted_at, now
        if stall > _STALL:
            self.health.problem("stall", f"the referee itself stood still for {stall:.1f} s")
            self._attendance.excuse(stall)
            self._match.excuse(stall)

    def _make_clock(self, source: str, rate: float) -> Clock:
        if source == "wall" or not self.scenario.robots:
            return WallClock(rate)
        if source == "odometry":
            return OdometryClock(self._tracker, len(self.scenario.robots), self.patience / 10)
        clock = TopicClock(rate, self.health.problem)
        self.listen(
            ClockMessage, "/clock", lambda each: clock.hear(to_stamp(each.clock)), qos.stream(10)
        )
        return clock

    def _on_pose(self, robot: int, stamp: int, motion: Sequence[float]) -> None:
        self._tracker.hear(robot, stamp, motion)
        if isinstance(self._ticker, OdometryClock):
            self._ticker.hear(robot, stamp)

    def _on_ready(self, message: msg.Ready) -> None:
        # Topics connect one by one, and the game's first assignment is the promise.
        if message.node in _PROMISERS and not self._hears_assignments:
            return
        score = self.convert.to_score(message.score[0]) if message.score else None
        self._match.check_in(message.node, score)

    def _on_report(self, data: bytes) -> None:
        """Decoded with the chores, so as not to delay a tick."""
        self._reports.append(data)

    def _on_echo(self, data: bytes) -> None:
        if self._echoes:
            self._echoes -= 1
        else:
            message = f"another referee is on {links.SCORE}: give each game its own namespace"
            self.health.problem("rival", message)

    def _on_allocation(self, allocation: Allocation) -> None:
        self._hears_assignments = True
        if self._match.keeper:
            self._match.keeper.hear(allocation)

    def _on_contact(self, message: msg.Contact) -> None:
        if self._match.keeper:
            self._match.keeper.touch(message.time, message.first, message.second)

    def _on_request(self, name: str, request: Any, response: Any) -> Any:
        response.success, response.message = self._desk.answer(name)
        return response

    def _on_faults(self, message: DiagnosticArray) -> None:
        if keeper := self._match.keeper:
            for fault in faults_in(message, keeper.tick.round):
                keeper.blame(fault)

    def _announce(self, score: Score, last: bool = True) -> None:
        """Unless its game is the `last`, the other nodes must not take a score for the end."""
        for line, bad in news(self._score, score):
            if bad:
                self.get_logger().warning(line)
            else:
                self.get_logger().info(line)
        self._score = score
        self._save(score, numbered=not last)
        if not last:
            score = replace(score, tick=replace(score.tick, phase=Phase.PAUSED))
            self._save(score)
        self._echoes += 1
        self._scores.publish(self.convert.from_score(score))

    def _save(self, score: Score, numbered: bool = False) -> None:
        if not self._result_file:
            return
        file = Path(self._result_file)
        try:
            results.save(results.next_number(file) if numbered else file, score)
        except OSError as error:
            message = f"cannot write {self._result_file}: {error.strerror}"
            if score.finished:
                raise RunError(message) from error
            self.health.problem("result file", message)

    def _repeat_until_all_have_left(self, score: Score) -> None:
        """Every node ends on the final score, and that it has left is its receipt.

        The middleware's own receipts will not do: rmw_zenoh reports them without having any.
        """
        message, give_up = self.convert.from_score(score), time.monotonic() + _FAREWELL
        while time.monotonic() < give_up:
            time.sleep(HEARTBEAT)
            self._scores.publish(message)
            listeners = self.get_subscriptions_info_by_topic(self._scores.topic_name)
            if all(x.qos_profile.reliability != ReliabilityPolicy.RELIABLE for x in listeners):
                return


def main() -> None:
    run(RefereeNode)


if __name__ == "__main__":
    main()
