"""Drives one robot through the steps of a calibration, wired as it is in a game."""

import json
import math
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ra_core.errors import InputError, RunError
from ra_core.numerics.rotations import yaw
from ra_core.scenario.models import TICK
from ra_lab.calibration import Steps, default_reach, measured_entry
from ra_referee_node.desk import typed_requests
from ra_ros.commander import Commander
from ra_ros.game_node import GameNode
from ra_ros.process import run
from ra_ros.sources import listen_to_poses
from ra_ros.ticks import SECOND

# Wall seconds beyond the patience without a pose, after which the robot is stopped.
_SILENCE = 0.25
# Wall seconds after which a robot that is not there is a problem.
_DISCOVERY = 3.0


class CalibrationNode(GameNode):
    """Leaves the robot's entry in `models` as JSON. On any fault it stops the robot and fails."""

    def __init__(self) -> None:
        super().__init__("calibration")
        names = [robot.name for robot in self.scenario.robots]
        name = self.parameter("subject", "", "The name of the robot to drive.")
        if name not in names:
            raise InputError(f"the scenario has no robot {name!r}")
        robot = self.scenario.robots[names.index(name)]
        reach = self.positive("reach", default_reach(robot), "How far it may go, in metres.")
        self._file = Path(self.parameter("file", "model.json", "Where to leave its entry."))
        self._held = self.parameter("console", False, "Whether to wait for `start` on stdin.")
        self._timeout = self.positive("start_timeout", 30.0, "Wall seconds to wait for the robot.")
        self._steps = Steps(robot, self.scenario.dimension, reach)
        self._link = self.declare_links()[names.index(name)]
        self._turn = robot.heading * (self._link.odom_origin == "start")
        self._commander = Commander(self, [self._link])
        listen_to_poses(self, [self._link], self._on_pose, wakes=True)

        self._waiting_since, self._heard_at, self._sent_at = time.monotonic(), -math.inf, 0.0
        self._stamp, self._heading = 0, 0.0
        self._twist: Sequence[float] | None = None  # None until the steps begin

    def act(self, now: float) -> float:
        if self._held:
            self._held, self._waiting_since = "start" not in typed_requests(), now
        if self._steps.done:
            self._commander.close(self._stamp)
            self._file.write_text(json.dumps(measured_entry(self._steps)))
            self.done = True
        elif self._twist is None:
            self._wait(now)
        elif now > self._heard_at + self.patience + _SILENCE:
            raise RunError(f"{self._link.source} has ceased, or repeats its stamp")
        # A drive may need commands more often than it reports.
        if now >= self._sent_at + TICK and not self.done:
            self._send(now)
        return self._sent_at + TICK

    def close(self) -> None:
        self._commander.close(self._stamp)

    def _wait(self, now: float) -> None:
        waited, topic = now - self._waiting_since, self._commander.drivers[0].publisher.topic_name
        if waited > min(_DISCOVERY, self._timeout):
            deaf = self._commander.deaf and self._heard_at > self._waiting_since
            cause = f"no robot listens on {topic}" if deaf else f"{self._link.source} is missing"
            self.health.problem("absent", cause)
            if waited > self._timeout:
                raise RunError(f"{cause}: check the wiring, and whether it needs --network")

    def _on_pose(self, robot: int, stamp: int, motion: Sequence[float]) -> None:
        if stamp <= self._stamp or not math.isfinite(sum(motion[:7])):
            return
        self._stamp, self._heard_at = stamp, time.monotonic()
        own_heading = float(yaw(np.array([motion[3:7]]))[0])
        self._heading = own_heading + self._turn
        if self._twist is not None or not (self._held or self._commander.deaf):
            position = np.array(motion[:3]) * (np.arange(3) < self.scenario.dimension)
            self._twist = self._steps(stamp / SECOND, position, own_heading)
        self._send(self._heard_at)

    def _send(self, now: float) -> None:
        self._sent_at = now
        if self._twist is None:
            self._commander.stop(self._stamp, waiting=True)
        else:
            self._commander.send(0, self._stamp, self._twist, self._heading)


if __name__ == "__main__":
    run(CalibrationNode)
