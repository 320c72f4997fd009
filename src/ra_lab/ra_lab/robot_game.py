"""The game with robots' dynamics, in one process: the objects of the ROS graph, without ROS."""

import logging
from collections import deque

import numpy as np

from ra_cbf_safety.motion_check import MotionCheck
from ra_cbf_safety.team_filter import TeamFilter
from ra_core.errors import RunError
from ra_core.numerics.arrays import Flags, Floats
from ra_core.rules.margins import Margins
from ra_core.rules.robot_margins import robot_margins
from ra_core.scenario import Scenario
from ra_sim.simulator import Observation, Simulator, no_commands

logger = logging.getLogger(__name__)


class RobotWorld:
    """A world for `ra_core.play`: each team's safety filter in front of a simulator.

    Args:
        scenario: The game that `simulator` was opened with.
        simulator: It stays the caller's to close.
        margins: What the promise is net of; by default `robot_margins`.
        delay: Ticks by which every command is late, as on a slow network.
        motion_check: Is shown every tick, as on the graph. The robots that it names play on.

    Attributes:
        contacts: When each pair of names first touched, if the simulator models contact.
    """

    def __init__(
        self,
        scenario: Scenario,
        simulator: Simulator,
        *,
        margins: Margins | None = None,
        delay: int = 0,
        motion_check: MotionCheck | None = None,
    ) -> None:
        self.margins = robot_margins(scenario) if margins is None else margins
        self.time_step = simulator.time_step
        self._simulator, self._motion_check = simulator, motion_check
        self._dimension = scenario.dimension
        self._filters = TeamFilter(scenario, "defenders"), TeamFilter(scenario, "attackers")
        self._in_flight = deque([no_commands(len(scenario.robots))] * delay)
        self._first_touch: dict[tuple[str, str], float] = {}
        self._never_blocked = dict(enumerate(robot.name for robot in scenario.robots))
        self._take(simulator.observe())

    @property
    def contacts(self) -> tuple[tuple[float, str, str], ...]:
        return tuple((time, *pair) for pair, time in self._first_touch.items())

    @property
    def true_positions(self) -> Floats:
        """Where the robots are, if `positions` are only what they report."""
        truth = getattr(self._simulator, "truth", None)
        return truth().positions[:, : self._dimension] if truth else self.positions

    def step(self, velocities: Floats, moving: Flags) -> None:
        """Let one tick pass, with these velocity targets (R, n) for the `moving` robots (R,).

        Raises:
            RunError: The simulator's time went back.
        """
        odometry = self.positions, self.headings, self._velocities
        teams = [team(*odometry, velocities[team.robots], moving) for team in self._filters]
        self._report(np.concatenate([team.blocked for team in teams]))
        self._in_flight.append(np.concatenate([team.twists for team in teams]))
        if self._motion_check:
            self._motion_check(self.time, *odometry, self._in_flight[-1], moving)
        twists = self._in_flight.popleft()
        observation = self._simulator.step(twists)
        if observation.time == self.time:
            logger.warning("At %.2f s the simulator is paused. The game waits for it.", self.time)
        while observation.time == self.time:  # Each such step waits a little, and fails on a hang.
            observation = self._simulator.step(twists)
        if observation.time < self.time:
            raise RunError("the simulator was reset; only a game on the ROS graph starts again")
        self._take(observation)

    def show_captured(self, robot: int) -> None:
        self._simulator.show_captured(robot)

    def _report(self, blocked: Flags) -> None:
        for robot in blocked.nonzero()[0].tolist():
            if name := self._never_blocked.pop(robot, None):
                logger.warning("At %.2f s %s is stopped: it has no safe way out.", self.time, name)

    def _take(self, observation: Observation) -> None:
        self.time = observation.time
        self.positions = observation.positions[:, : self._dimension].copy()
        self.headings = observation.headings
        self._velocities = observation.velocities[:, : self._dimension]
        for pair in observation.contacts:
            self._first_touch.setdefault(pair, self.time)
