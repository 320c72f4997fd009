"""The arithmetic of a tick. It is compiled because numpy's overhead would dwarf the solver."""

import math

import numpy as np
from numba import boolean, float64, int64

from ra_core.numerics.arrays import Flags, Floats, Indices
from ra_core.numerics.jit import compiled_for, reads
from ra_core.scenario.state import NOBODY


@compiled_for(reads(float64, 2), reads(int64, 1), reads(float64, 2), reads(float64, 1))
def head_for(goals: Floats, goal_of: Indices, positions: Floats, speeds: Floats) -> Floats:
    """Each robot's velocity at full speed to `goals[goal_of]`; zero on it, or for NOBODY."""
    velocities = np.zeros(positions.shape)
    for robot, goal in enumerate(goal_of):
        if goal == NOBODY:
            continue
        square = 0.0
        for axis in range(positions.shape[1]):
            velocities[robot, axis] = goals[goal, axis] - positions[robot, axis]
            square += velocities[robot, axis] ** 2
        for axis in range(positions.shape[1] if square > 0.0 else 0):
            velocities[robot, axis] *= speeds[robot] / math.sqrt(square)
    return velocities


@compiled_for(reads(float64, 2), reads(float64, 1), reads(boolean, 1))
def within_limits(velocities: Floats, speeds: Floats, moving: Flags) -> Floats:
    """The velocities cut to their speeds, and zero for robots that are not `moving`."""
    limited = np.zeros(velocities.shape)
    for robot in range(len(velocities)):
        if moving[robot]:
            speed = 0.0
            for component in velocities[robot]:
                speed = math.hypot(speed, component)
            share = speeds[robot] / speed if speed > speeds[robot] else 1.0
            for axis in range(velocities.shape[1]):
                limited[robot, axis] = share * velocities[robot, axis]
    return limited
