"""The embedded robots of one scenario, as a `Simulator`."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ra_core.numerics.arrays import Floats, Indices
from ra_core.numerics.rows import lift
from ra_core.scenario import Scenario
from ra_core.scenario.models import (
    COMMAND_TIMEOUT,
    TICK,
    DifferentialDrive,
    Holonomic,
    Quadrotor,
    RobotModel,
)
from ra_sim.embedded.holonomic import slide
from ra_sim.embedded.point import glide
from ra_sim.embedded.quadrotor import fly, hover_speeds, mixer
from ra_sim.embedded.state import ANGULAR_VELOCITY, MOTORS, ORIENTATION, POSITION, VELOCITY, WIDTH
from ra_sim.embedded.wheels import roll
from ra_sim.interface import Observation, no_commands


class EmbeddedSimulator:
    """Robots of every kind, in any mix. Quadrotors start in a hover."""

    time_step = TICK

    def __init__(self, scenario: Scenario) -> None:
        self._start = _resting_states(scenario)
        models = [robot.model for robot in scenario.robots]
        self._groups = [
            (_dynamics(model), np.flatnonzero([each == model for each in models]))
            for model in dict.fromkeys(models)
        ]
        self._shares = np.array([[model.speed_share] * 3 + [1] for model in models]).reshape(-1, 4)
        self._find_contacts = _contact_finder(scenario)
        # Compile now, so that the first tick is as quick as the rest.
        self.reset()
        self.step(no_commands(len(models)))
        self.reset()

    def observe(self) -> Observation:
        states = self._states.copy()
        return Observation(
            time=self._ticks * self.time_step,
            positions=states[:, POSITION:ORIENTATION],
            orientations=states[:, ORIENTATION:VELOCITY],
            velocities=states[:, VELOCITY:ANGULAR_VELOCITY],
            angular_velocities=states[:, ANGULAR_VELOCITY:MOTORS],
            contacts=self._find_contacts(states[:, POSITION:ORIENTATION]),
        )

    def step(self, twists: Floats) -> Observation:
        self._advance(twists)
        return self.observe()

    def show_captured(self, robot: int) -> None:
        """There is nothing to look at."""

    def reset(self) -> Observation:
        self._rewind()
        return self.observe()

    def close(self) -> None:
        """There is nothing to release."""

    def _advance(self, twists: Floats) -> None:
        received = np.isfinite(twists).all(axis=1)
        self._twists[received] = (twists * self._shares)[received]
        self._expiry[received] = self._ticks + round(COMMAND_TIMEOUT / self.time_step)
        self._twists[self._expiry <= self._ticks] = 0.0
        for advance, robots in self._groups:
            advance(self._states, self._twists, robots, self.time_step)
        self._ticks += 1

    def _rewind(self) -> None:
        self._ticks = 0
        self._states = self._start.copy()
        self._twists = np.zeros((len(self._start), 4))
        self._expiry = np.zeros(len(self._start), dtype=np.int64)


def _dynamics(model: RobotModel) -> Callable[[Floats, Floats, Indices, float], None]:
    if isinstance(model.drive, DifferentialDrive):
        return partial(roll, model.drive)
    if isinstance(model.drive, Quadrotor):
        return partial(fly, model.drive, mixer(model.drive))
    if isinstance(model.drive, Holonomic):
        return partial(slide, model.drive)
    return glide


def _contact_finder(scenario: Scenario) -> Callable[[Floats], tuple[tuple[str, str], ...]]:
    if not scenario.arena.walled:
        return lambda _: ()
    from ra_sim.embedded.contacts import WallContacts  # Late, as it brings Shapely.

    return WallContacts(scenario)


def _resting_states(scenario: Scenario) -> Floats:
    states = np.zeros((len(scenario.robots), WIDTH))
    states[:, POSITION:ORIENTATION] = lift(scenario.starts)
    for state, robot in zip(states, scenario.robots, strict=True):
        state[ORIENTATION:VELOCITY] = 0, 0, np.sin(robot.heading / 2), np.cos(robot.heading / 2)
        if isinstance(robot.model.drive, Quadrotor):
            state[MOTORS:] = hover_speeds(robot.model.drive)
    return states
