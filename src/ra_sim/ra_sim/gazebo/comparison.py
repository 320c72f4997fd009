"""How the embedded robots differ from Gazebo's, when both are given the same steps of command."""

import math
import time
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from ra_core.geometry.shapes import Ball
from ra_core.numerics.arrays import lengths
from ra_core.scenario import Robot, Scenario
from ra_core.scenario.models import IRIS, TICK, TURTLEBOT3_BURGER, RobotModel
from ra_sim.embedded import EmbeddedSimulator
from ra_sim.gazebo.simulator import GazeboSimulator
from ra_sim.interface import Observation, Simulator

Twist = tuple[float, float, float, float]

_SILENCE = (math.nan,) * 4
# Each begins at rest, and each of its twists is held for `_HOLD` seconds.
MANOEUVRES: dict[RobotModel, dict[str, list[Twist]]] = {
    TURTLEBOT3_BURGER: {
        "to 0.22 m/s": [(0.22, 0, 0, 0)],
        "to 2.84 rad/s": [(0, 0, 0, 2.84)],
        "into an arc": [(0.14, 0, 0, 1)],
        "ahead, then astern": [(0.22, 0, 0, 0), (-0.22, 0, 0, 0)],
        "commands stop": [(0.22, 0, 0, 0), _SILENCE],
    },
    IRIS: {
        "to 0.8 m/s": [(0.8, 0, 0, 0)],
        "to 0.8 m/s up": [(0, 0, 0.8, 0)],
        "into a climbing turn": [(0, 0.6, 0.5, 1)],
        "ahead, then astern": [(0.8, 0, 0, 0), (-0.8, 0, 0, 0)],
        "commands stop": [(0.8, 0, 0, 0), _SILENCE],
    },
}
_HOLD = 2.0


@dataclass(frozen=True)
class Difference:
    """The largest differences during a manoeuvre, in m, m/s and rad."""

    position: float
    velocity: float
    heading: float


def step_differences(model: RobotModel, sim: str = "gazebo") -> dict[str, Difference]:
    """Fly or drive each of the model's manoeuvres in that Gazebo and embedded."""
    start = (0.0, 0.0, 3.5)[: model.dimension]
    robot = Robot("robot", start, model.max_speed, 1.0, model, heading=0.5)
    scenario = Scenario(Ball(start, 3), Ball(start, 0), (robot,), ())
    with (
        closing(GazeboSimulator(scenario, gazebo=sim)) as gazebo,
        closing(EmbeddedSimulator(scenario)) as embedded,
    ):
        return {
            name: _difference(_response(gazebo, twists), _response(embedded, twists))
            for name, twists in MANOEUVRES[model].items()
        }


def real_time_factor(scenario: Scenario, seconds: float = 20.0, sim: str = "gazebo") -> float:
    """Game seconds per second of Gazebo alone, in lockstep, while every robot circles."""
    twists = np.tile([0.05, 0.0, 0.0, 1.0], (len(scenario.robots), 1))
    with closing(GazeboSimulator(scenario, gazebo=sim)) as gazebo:
        started = time.perf_counter()
        while gazebo.step(twists).time < seconds:
            pass
        return seconds / (time.perf_counter() - started)


def _response(simulator: Simulator, twists: list[Twist]) -> list[Observation]:
    simulator.reset()
    ticks = range(round(_HOLD / TICK))
    return [simulator.step(np.array([twist], dtype=float)) for twist in twists for _ in ticks]


def _difference(ones: list[Observation], others: list[Observation]) -> Difference:
    positions, velocities, headings = (
        np.array([getattr(a, key) - getattr(b, key) for a, b in zip(ones, others, strict=True)])
        for key in ("positions", "velocities", "headings")
    )
    turned = np.abs(np.angle(np.exp(1j * headings)))
    return Difference(lengths(positions).max(), lengths(velocities).max(), turned.max())
