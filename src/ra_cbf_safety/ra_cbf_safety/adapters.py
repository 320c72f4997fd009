"""From a velocity in the world to the twist that a robot understands.

A twist is forward, left and upward speed in m/s, and yaw rate in rad/s, in a level frame that
turns with the robot.
"""

import math

from ra_core.numerics.jit import compiled
from ra_core.numerics.vectors import Vector
from ra_core.scenario.models import DifferentialDrive

Twist = tuple[float, float, float, float]


@compiled
def quadrotor_twist(velocity: Vector, heading: float) -> Twist:
    """For a robot that moves any way without turning: a quadrotor, or a point."""
    forward, left, up = turned(velocity, -heading)
    return forward, left, up, 0.0


@compiled
def unicycle_twist(drive: DifferentialDrive, velocity: Vector, heading: float) -> Twist:
    """The twist that moves a wheeled robot's look-ahead point along `velocity`.

    For a point l ahead of the axle, v = u_forward and ω = u_left / l. The point is taken behind
    the axle when the velocity points backwards, so no robot turns more than a quarter circle.
    Both are then scaled to the wheels' joint limit, |v| + b |ω| <= rim speed for a half track b.
    """
    forward, left, _ = turned(velocity, -heading)
    turn_rate = left / (drive.look_ahead if forward >= 0 else -drive.look_ahead)
    rim_speed = abs(forward) + drive.half_track * abs(turn_rate)
    excess = max(1.0, rim_speed / drive.max_rim_speed, abs(turn_rate) / drive.max_turn_rate)
    return forward / excess, 0.0, 0.0, turn_rate / excess


@compiled
def turned(vector: Vector, angle: float) -> Vector:
    """The vector turned counter-clockwise about the vertical."""
    cos, sin = math.cos(angle), math.sin(angle)
    return cos * vector[0] - sin * vector[1], sin * vector[0] + cos * vector[1], vector[2]
