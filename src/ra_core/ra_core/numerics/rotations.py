"""Rotations of many vectors at once. Quaternions (R, 4) are in ROS's order: x, y, z, w."""

import numpy as np

from ra_core.numerics.arrays import Floats

_NEXT, _LAST = [1, 2, 0], [2, 0, 1]


def yaw(orientations: Floats) -> Floats:
    x, y, z, w = orientations.T
    return np.arctan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z))


def rotate(orientations: Floats, vectors: Floats) -> Floats:
    """From the body frame to the world's (R, 3): v + 2 u × (u × v + w v), for q = (u, w)."""
    axes, w = orientations[:, :3], orientations[:, 3:]
    return vectors + 2 * _cross(axes, _cross(axes, vectors) + w * vectors)


def unrotate(orientations: Floats, vectors: Floats) -> Floats:
    """From the world frame to the body's."""
    return rotate(orientations * [1, 1, 1, -1], vectors)


def turn(angles: Floats, vectors: Floats) -> Floats:
    """Rotate each vector (R, 3) about the vertical."""
    cos, sin = np.cos(angles), np.sin(angles)
    x, y, z = vectors.T
    return np.array([cos * x - sin * y, sin * x + cos * y, z]).T


def _cross(a: Floats, b: Floats) -> Floats:
    """As np.cross, at a quarter of its cost on small arrays."""
    return a[:, _NEXT] * b[:, _LAST] - a[:, _LAST] * b[:, _NEXT]
