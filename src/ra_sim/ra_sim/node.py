"""A simulator on the graph: each robot's `cmd_vel` in, its `odom` out."""

import time
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock
from std_srvs.srv import SetBool, Trigger

from ra_core.errors import InputError
from ra_core.numerics.rotations import unrotate
from ra_msgs import msg
from ra_ros import links, qos
from ra_ros.convert import to_time
from ra_ros.follower import Follower
from ra_ros.game_node import MOST_ALARMS
from ra_ros.process import run
from ra_ros.ticks import Phase, nanoseconds
from ra_ros.wire import encode_odometry
from ra_sim.interface import Observation, Simulator, no_commands
from ra_sim.pace import Pace
from ra_sim.simulator import GAZEBOS, SIMULATORS, open_simulator

# While time stands still the odometry is repeated this often, for nodes that join or lost it.
_REPEAT = 0.1


class SimulatorNode(Follower):
    def __init__(self) -> None:
        super().__init__("simulator", wakes=False)
        name = self.parameter("sim", "embedded", "Which simulator.", SIMULATORS)
        speed = self.parameter(
            "speed", 1.0, "Game seconds per wall second at most; 0 for no limit, in lockstep."
        )
        gui = self.parameter("gui", False, "Whether to open Gazebo's window.")
        socket = self.parameter(
            "socket", "", "Of a Gazebo that gazebo_ros started, which then publishes /clock."
        )
        teams = self.parameter("teams", list(links.TARGETS), "Whose commands to wait for.")
        self._links = self.declare_links()
        awaited = [i for i, team in enumerate(links.teams_of(self.scenario)) if team in teams]
        self._check_links(awaited)

        options = {"lockstep": self.lockstep, "gui": gui, "socket": socket or None}
        faults = {
            "noise": self.parameter("noise", False, "Whether to add each model's faults."),
            "wind": self.parameter("wind", 0.0, "The typical speed of gusts, in m/s."),
            "seed": self.parameter("seed", 0, "Of noise and wind."),
        }
        if name in GAZEBOS and (faults["noise"] or faults["wind"]):
            raise InputError("noise and wind are the embedded simulator's, so sim must be embedded")
        self._simulator: Simulator = open_simulator(
            name, self.scenario, **(options if name in GAZEBOS else faults)
        )
        self._pace = self._make_pace(speed, awaited, keeps_own_time=name in GAZEBOS)
        self._twists = no_commands(len(self._links))
        self._touched: set[tuple[str, str]] = set()
        self._paused = False
        self._stamp = -1
        self._published_at = 0.0

        self._odometry = [self.advertise(Odometry, link.odom_topic) for link in self._links]
        self._clock_topic = None if socket else self.advertise(Clock, "clock")
        self._contacts = self.advertise(msg.Contact, links.CONTACTS, qos.offered(100))
        # A filter commands its team in order, and nothing can be done before its last command.
        last = len(self.scenario.defenders) - 1, len(self._links) - 1
        for index, link in enumerate(self._links):
            wakes = index in last or len(self._links) <= MOST_ALARMS
            self.listen_to_commands(link, partial(self._on_command, index), wakes)
        self.create_service(SetBool, "~/pause", self._on_pause)
        self.create_service(Trigger, "~/reset", self._on_reset)
        self._show(self._simulator.observe())

    def ready(self) -> bool:
        return self._pace.connected

    def on_round(self) -> None:
        self._touched.clear()

    def act(self, now: float) -> float:
        if not self._paused and self._pace.due(now):
            twists, self._twists = self._twists, no_commands(len(self._links))
            with self.health.timing("step"):
                observation = self._simulator.step(twists)
            self._show(observation)
            self._show_captures()
        elif now >= self._published_at + _REPEAT:
            self._publish_odometry(self._simulator.observe())
        repeat = self._published_at + _REPEAT
        return repeat if self._paused else min(repeat, self._pace.deadline)

    def close(self) -> None:
        self._simulator.close()

    def _check_links(self, awaited: list[int]) -> None:
        if self.lockstep and not all(self._links[robot].stamped for robot in awaited):
            raise InputError("lockstep tells ticks apart by their stamps: set stamped to true")
        if not all(link.plain for link in self._links):
            raise InputError(
                "driver, pose_source, odom_origin and the frames describe external robots only"
            )

    def _make_pace(self, speed: float, awaited: list[int], keeps_own_time: bool) -> Pace:
        step = self._simulator.time_step
        if self.lockstep:
            return Pace(step, speed, awaited, self.patience)
        if keeps_own_time:
            # Its `step` waits for the tick's end, so hand over the commands before that.
            return Pace(step, 0.0, awaited, 0.75 * step)
        return Pace(step, speed or 1.0, awaited, 0.0)

    def _on_command(self, robot: int, stamp: int | None, twist: Sequence[float]) -> None:
        self._twists[robot] = twist
        latency = self._pace.hear(robot, self._stamp if stamp is None else stamp, time.monotonic())
        if latency is not None:
            self.health.record("odometry to command", latency)

    def _show(self, observation: Observation) -> None:
        playing = self.tick is not None and self.tick.phase is Phase.PLAYING
        self._stamp = nanoseconds(observation.time)
        self._pace.stepped(self._stamp, time.monotonic(), playing)
        self._publish_odometry(observation)
        for first, second in set(observation.contacts) - self._touched:
            if self.tick and playing:
                self._touched.add((first, second))
                self._contacts.publish(msg.Contact(time=self.tick.time, first=first, second=second))

    def _publish_odometry(self, seen: Observation) -> None:
        self._published_at = time.monotonic()
        linear = unrotate(seen.orientations, seen.velocities)
        motions = np.hstack([seen.positions, seen.orientations, linear, seen.angular_velocities])
        for link, publisher, motion in zip(
            self._links, self._odometry, motions.tolist(), strict=True
        ):
            publisher.publish(encode_odometry(self._stamp, links.WORLD_FRAME, link.name, motion))
        if self._clock_topic:
            self._clock_topic.publish(Clock(clock=to_time(self._stamp)))

    def _show_captures(self) -> None:
        if self.tick and (score := self.score_of(self.tick)):
            for outcome in score.result.outcomes:
                if outcome.captured:
                    self._simulator.show_captured(len(self.scenario.defenders) + outcome.attacker)

    def _on_pause(self, request: Any, response: Any) -> Any:
        self._paused, response.success = request.data, True
        if self._paused and hasattr(self._simulator, "pause"):
            self._simulator.pause()
        return response

    def _on_reset(self, request: Any, response: Any) -> Any:
        self._twists = no_commands(len(self._links))
        self.tick = None
        self._show(self._simulator.reset())
        response.success = True
        return response


def main() -> None:
    run(SimulatorNode)


if __name__ == "__main__":
    main()
