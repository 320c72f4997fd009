"""What the filter knows of each robot, in a form that compiled code can read."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ra_core.models import LATENCY
from ra_core.scenario import Scenario

Bodies = NDArray[Any]

_FIELDS = ("max_speed", "radius", "padding", "reaction_time", "deceleration", "rate")


def bodies_of(scenario: Scenario) -> Bodies:
    """One record per robot, in SI units. The outer `padding` of `radius` is safe to enter."""
    records = [
        (
            robot.max_speed,
            robot.model.keep_out,
            robot.model.position_noise,
            robot.model.lag + LATENCY,
            robot.model.acceleration,
            robot.model.barrier_rate,
        )
        for robot in scenario.robots
    ]
    return np.array(records, dtype=[(name, np.float64) for name in _FIELDS])
