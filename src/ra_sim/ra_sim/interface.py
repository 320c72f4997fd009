"""What every simulator offers: odometry out, ``cmd_vel`` in, one tick at a time.

Robots are ordered as in ``scenario.robots``, defenders first. Vectors have three components even
in a 2D game, as they do on ROS.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ra_core.numerics.arrays import Floats
from ra_core.numerics.rotations import yaw


@dataclass(frozen=True)
class Observation:
    """The odometry of all R robots at one instant.

    Attributes:
        time: Seconds since the game started or was last reset.
        positions: (R, 3) in the world frame, in m. A wheeled robot's is the middle of its axle.
        orientations: (R, 4) unit quaternions from body to world, in ROS's order: x, y, z, w.
        velocities: (R, 3) in the world frame, in m/s.
        angular_velocities: (R, 3) in the body frame, in rad/s.
        contacts: Names of the pairs that touched during the last tick, from a simulator that
            models contact. The floor does not count.
    """

    time: float
    positions: Floats
    orientations: Floats
    velocities: Floats
    angular_velocities: Floats
    contacts: tuple[tuple[str, str], ...] = ()

    @property
    def headings(self) -> Floats:
        """Each robot's yaw, (R,), in rad."""
        return yaw(self.orientations)


class Simulator(Protocol):
    """Robots that obey twists. Time passes only inside `step`."""

    @property
    def time_step(self) -> float:
        """Seconds that one `step` lasts."""

    def observe(self) -> Observation:
        """Return the present odometry."""

    def step(self, twists: Floats) -> Observation:
        """Send the commands, let one tick pass, and return the odometry after it.

        Args:
            twists: (R, 4) forward, left and upward speed in m/s, and yaw rate in rad/s: that is
                ``linear.x``, ``linear.y``, ``linear.z`` and ``angular.z`` of ``cmd_vel``, in a
                level frame that turns with the robot. A row with a NaN means that no command
                came: the robot holds its last one, and stops after ``COMMAND_TIMEOUT``.
        """

    def show_captured(self, robot: int) -> None:
        """Change how a robot looks, if there is anything to look at."""

    def reset(self) -> Observation:
        """Put every robot back at its start, at rest, and the time back to zero."""

    def close(self) -> None:
        """Release everything. Closing twice is harmless."""


def no_commands(robots: int) -> Floats:
    """Return the twists of a tick in which no robot was sent anything."""
    return np.full((robots, 4), np.nan)
