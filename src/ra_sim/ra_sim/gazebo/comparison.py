"""How the embedded robots differ from Gazebo's, when both are given the same steps of command."""

import math
import time
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from ra_core.geometry.shapes import Ball
from ra_core.numerics.arrays import lengths
from ra_core.scenario import Robot, Scenario
from ra_core.scenario.models import MODELS, TICK, DifferentialDrive, RobotModel
from ra_sim.embedded import EmbeddedSimulator
from ra_sim.gazebo.simulator import GazeboSimulator
from ra_sim.interface import Observation, Simulator

Twist = tuple[float, float, float, float]

_SILENCE = (math.nan,) * 4
_HOLD = 2.0  # s
_FASTEST = 0.8  # m/s


def _manoeuvres(model: RobotModel) -> dict[str, list[Twist]]:
    """Each begins at rest, and each of its twists is held for `_HOLD` seconds."""
    speed = min(model.max_speed, _FASTEST)
    ahead, turns = (speed, 0, 0, 0), dict[str, list[Twist]]()
    if isinstance(model.drive, DifferentialDrive):
        rate = model.drive.max_turn_rate
        turns[f"to {rate:.3g} rad/s"] = [(0, 0, 0, rate)]
        turns["into an arc"] = [(0.6 * speed, 0, 0, 0.4 * rate)]
    elif model.dimension == 3:
        turns[f"to {speed:g} m/s up"] = [(0, 0, speed, 0)]
        turns["into a climbing turn"] = [(0, 0.75 * speed, 0.625 * speed, 1)]
    else:
        turns["into a sideways turn"] = [(0, speed, 0, 1)]
    return {
        f"to {speed:g} m/s": [ahead],
        **turns,
        "ahead, then astern": [ahead, (-speed, 0, 0, 0)],
        "commands stop": [ahead, _SILENCE],
    }


MANOEUVRES = {model: _manoeuvres(model) for model in MODELS.values() if model.drive}


@dataclass(frozen=True)
class Difference:
    """The largest differences during a manoeuvre, in m, m/s and rad."""

    position: float
    velocity: float
    heading: float


def step_differences(model: RobotModel, sim: str = "gazebo") -> dict[str, Difference]:
    """Fly or drive each of the model's manoeuvres in that Gazebo and embedded."""
    start = (0.0, 0.0, 3.5)[: model.dimension or 2]
    robot = Robot("robot", start, model.max_speed, 1.0, model, heading=0.5)
    scenario = Scenario(Ball(start, 3 + model.body_radius), Ball(start, 0), (robot,), ())
    with (
        closing(GazeboSimulator(scenario, gazebo=sim)) as gazebo,
        closing(EmbeddedSimulator(scenario)) as embedded,
    ):
        return {
            name: _difference(_response(gazebo, twists), _response(embedded, twists))
            for name, twists in _manoeuvres(model).items()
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
