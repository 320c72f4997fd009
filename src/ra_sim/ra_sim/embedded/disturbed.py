"""The embedded robots with all the faults that their models allow for, and in wind."""

import math
from collections import deque
from dataclasses import replace

import numpy as np

from ra_core.errors import InputError
from ra_core.numerics.arrays import Floats, lengths
from ra_core.scenario import Scenario
from ra_core.scenario.models import TICK, Quadrotor, RobotModel
from ra_sim.embedded.quadrotor import hover_speeds
from ra_sim.embedded.simulator import EmbeddedSimulator
from ra_sim.embedded.state import VELOCITY
from ra_sim.interface import Observation, no_commands

# In seconds: how long a position's error and a gust last, and an autopilot takes to trim one out.
_ERROR_LASTS, _GUST_LASTS, _TRIM_TAKES = 1.0, 3.0, 1.0


class DisturbedSimulator(EmbeddedSimulator):
    """`observe` gives what a tracker would make of the robots' reports, and `truth` the rest.

    Args:
        seed: The same seed gives the same errors and gusts, also after a reset.
        noise: Poses are off by up to `position_noise` and come at `report_rate`, and commands are
            late by the rest of the `latency`.
        wind: The standard deviation of level gusts along each axis, in m/s. Half of their variance
            is common to all quadrotors.

    Raises:
        InputError: The wind is negative or not finite.
    """

    def __init__(
        self, scenario: Scenario, seed: int = 0, noise: bool = True, wind: float = 0.0
    ) -> None:
        if not 0 <= wind < math.inf:
            raise InputError(f"the wind must be 0 m/s or more, not {wind}")
        models = [robot.model for robot in scenario.robots]
        self._seed, self._wind, self._axes = seed, wind, np.arange(3) < scenario.dimension
        self._drag = np.array([_drag_rate(model) for model in models])[:, None]
        self._bounds = np.array([noise * model.position_noise for model in models])[:, None]
        self._periods = np.array([max(noise / model.report_rate, TICK) for model in models])
        latencies = np.array([noise * model.latency for model in models])
        self._delays = ((latencies - self._periods) / TICK + 1e-9).clip(0).astype(int)
        super().__init__(scenario)

    def truth(self) -> Observation:
        """Where the robots really are."""
        return super().observe()

    def observe(self) -> Observation:
        truth, report = self.truth(), self._report
        ages = (truth.time - self._reported_at)[:, None]
        positions = report.positions + ages * report.velocities
        return replace(report, time=truth.time, positions=positions, contacts=truth.contacts)

    def step(self, twists: Floats) -> Observation:
        self._in_flight.appendleft(twists.copy())
        late = np.array(self._in_flight)[self._delays, np.arange(len(twists))]
        self._blow()
        self._advance(late)
        self._errors: Floats = self._wander(self._errors, _ERROR_LASTS)
        self._take_reports()
        return self.observe()

    def reset(self) -> Observation:
        count, queue = len(self._bounds), int(self._delays.max(initial=0)) + 1
        self._random = np.random.default_rng(self._seed)
        self._in_flight = deque([no_commands(count)] * queue, maxlen=queue)
        self._errors = self._random.normal(size=(count, 3))
        self._gusts, self._trim = np.zeros((count + 1, 2)), np.zeros((count, 2))
        self._rewind()
        self._report, self._reported_at = self.truth(), np.zeros(count)
        self._next_report = self._random.uniform(0, self._periods - TICK)
        return self.observe()

    def _take_reports(self) -> None:
        truth, old = self.truth(), self._report
        due = truth.time >= self._next_report - 1e-9
        self._next_report[due] += self._periods[due]
        self._reported_at[due] = truth.time
        jitter, shake = self._random.normal(size=(2, *self._errors.shape)) * self._axes
        errors = 0.5 * self._errors * self._axes + 0.15 * jitter
        errors *= self._bounds / np.maximum(lengths(errors), 1.0)[:, None]

        def fresh(new: Floats, stale: Floats) -> Floats:
            return np.where(due[:, None], new, stale)

        self._report = Observation(
            truth.time,
            fresh(truth.positions + errors, old.positions),
            fresh(truth.orientations, old.orientations),
            fresh(truth.velocities + 0.5 * self._bounds * shake, old.velocities),
            fresh(truth.angular_velocities, old.angular_velocities),
        )

    def _blow(self) -> None:
        """Rotor drag pulls each quadrotor along with the air that its autopilot has yet to trim."""
        self._gusts = self._wander(self._gusts, _GUST_LASTS)
        untrimmed = self._wind * (self._gusts[0] + self._gusts[1:]) / math.sqrt(2) - self._trim
        self._trim += untrimmed * TICK / _TRIM_TAKES
        self._states[:, VELOCITY : VELOCITY + 2] += self._drag * untrimmed * TICK

    def _wander(self, values: Floats, lasts: float) -> Floats:
        """One tick of an Ornstein-Uhlenbeck process of unit variance."""
        kept = math.exp(-TICK / lasts)
        return kept * values + math.sqrt(1 - kept**2) * self._random.normal(size=values.shape)


def _drag_rate(model: RobotModel) -> float:
    """Acceleration over air speed, in 1/s."""
    drive = model.drive
    if not isinstance(drive, Quadrotor):
        return 0.0
    return float(drive.drag_constant * hover_speeds(drive).sum() / drive.mass)
