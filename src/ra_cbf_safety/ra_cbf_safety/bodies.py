"""What the filter knows of each robot, in a form that compiled code can read."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ra_core.numerics.arrays import Floats
from ra_core.numerics.jit import compiled
from ra_core.numerics.vectors import norm, position
from ra_core.scenario import Robot, Scenario
from ra_core.scenario.models import DifferentialDrive

Bodies = NDArray[Any]

# The outer `padding` of `radius` is safe to enter. The drive's fields are zero without wheels.
_FIELDS = ("max_speed", "radius", "padding", "reaction_time", "deceleration", "rate")
_RECORD = np.dtype([(name, np.float64) for name in _FIELDS + DifferentialDrive._fields])
_NO_WHEELS = DifferentialDrive(0.0, 0.0, 0.0, 0.0, 0.0)


def bodies_of(scenario: Scenario) -> Bodies:
    """One record per robot, in SI units."""
    return np.array([_record(robot) for robot in scenario.robots], dtype=_RECORD)


@compiled
def within_top_speeds(bodies: Bodies, velocities: Floats) -> Floats:
    """The velocities (R, n), each shortened to its robot's top speed."""
    limited = velocities.copy()
    for robot, body in enumerate(bodies):
        excess = max(norm(position(velocities, robot)) / body.max_speed, 1.0)
        for axis in range(velocities.shape[1]):
            limited[robot, axis] /= excess
    return limited


def _record(robot: Robot) -> tuple[float, ...]:
    model = robot.model
    wheels = model.drive if isinstance(model.drive, DifferentialDrive) else _NO_WHEELS
    return (
        robot.max_speed,
        model.keep_out,
        model.position_noise,
        model.lag + model.latency,
        model.acceleration,
        model.barrier_rate,
        *wheels,
    )
