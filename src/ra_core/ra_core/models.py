"""The robots that a scenario can name, with their limits."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class RobotModel:
    """A kind of robot.

    Attributes:
        name: As a scenario's `model` key spells it.
        dimension: 2 or 3, or None for a robot that plays in either.
        max_speed: In m/s.
        safety_radius: Two robots' centres stay the sum of their radii apart, in metres.
    """

    name: str
    dimension: int | None
    max_speed: float
    safety_radius: float


POINT = RobotModel("point", None, math.inf, 0.0)
TURTLEBOT3_BURGER = RobotModel("turtlebot3_burger", 2, 0.22, 0.1)
IRIS = RobotModel("iris", 3, 5.0, 0.5)

MODELS = {model.name: model for model in (POINT, TURTLEBOT3_BURGER, IRIS)}
