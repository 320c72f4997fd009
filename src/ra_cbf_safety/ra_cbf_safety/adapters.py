"""From a velocity in the world to the twist that a robot understands, and back.

A twist is forward, left and upward speed in m/s, and yaw rate in rad/s, in a level frame that
turns with the robot.
"""

import math

import numpy as np

from ra_core.arrays import Floats
from ra_core.jit import compiled
from ra_core.models import DifferentialDrive


@compiled
def quadrotor_twists(velocities: Floats, headings: Floats) -> Floats:
    """Twists (K, 4) for robots that move any way without turning: quadrotors, and points."""
    twists = np.zeros((len(velocities), 4))
    for robot, velocity in enumerate(velocities):
        cos, sin = math.cos(headings[robot]), math.sin(headings[robot])
        twists[robot, 0] = cos * velocity[0] + sin * velocity[1]
        twists[robot, 1] = cos * velocity[1] - sin * velocity[0]
        twists[robot, 2] = velocity[2] if len(velocity) == 3 else 0.0
    return twists


@compiled
def unicycle_twists(drive: DifferentialDrive, velocities: Floats, headings: Floats) -> Floats:
    """Twists (K, 4) that move each robot's look-ahead point along its velocity (K, 2).

    For a point l ahead of the axle, v = u_forward and ω = u_left / l. The point is taken behind
    the axle when the velocity points backwards, so no robot turns more than a quarter circle.
    Both are then scaled to the wheels' joint limit, |v| + b |ω| <= rim speed for a half track b.
    """
    twists = quadrotor_twists(velocities, headings)
    for twist in twists:
        forward = twist[0]
        turn_rate = twist[1] / (drive.look_ahead if forward >= 0 else -drive.look_ahead)
        rim_speed = abs(forward) + drive.half_track * abs(turn_rate)
        excess = max(1.0, rim_speed / drive.max_rim_speed, abs(turn_rate) / drive.max_turn_rate)
        twist[0], twist[1], twist[3] = forward / excess, 0.0, turn_rate / excess
    return twists


@compiled
def world_velocities(twists: Floats, headings: Floats) -> Floats:
    """The velocities (K, 3) that twists give the robots' centres."""
    return quadrotor_twists(twists[:, :3].copy(), -headings)[:, :3].copy()
