"""transforms3d, for many robots at once. Quaternions (R, 4) are in ROS's order: x, y, z, w.

The library takes one rotation a call, so a caller that uses one twice should keep its matrices.
"""

import numpy as np
from transforms3d.axangles import axangle2mat
from transforms3d.quaternions import quat2mat

from ra_core.numerics.arrays import Floats

_UP = 0.0, 0.0, 1.0


def to_matrices(orientations: Floats) -> Floats:
    """From the body frame to the world's, (R, 3, 3)."""
    matrices = [quat2mat((w, x, y, z)) for x, y, z, w in orientations.reshape(-1, 4).tolist()]
    return np.array(matrices).reshape(*orientations.shape[:-1], 3, 3)


def about_vertical(angles: Floats) -> Floats:
    """The matrices (R, 3, 3) that turn by these angles, in rad."""
    matrices = [axangle2mat(_UP, angle, is_normalized=True) for angle in np.ravel(angles).tolist()]
    return np.array(matrices).reshape(*np.shape(angles), 3, 3)


def apply(matrices: Floats, vectors: Floats) -> Floats:
    """Each matrix times its vector, (R, 3)."""
    return (matrices @ vectors[..., None])[..., 0]


def yaw_of(matrices: Floats) -> Floats:
    """Where each body's nose points. Unlike transforms3d's Euler angles, a NaN stays a NaN."""
    return np.arctan2(matrices[..., 1, 0], matrices[..., 0, 0])


def yaw(orientations: Floats) -> Floats:
    return yaw_of(to_matrices(orientations))


def rotate(orientations: Floats, vectors: Floats) -> Floats:
    """From the body frame to the world's (R, 3)."""
    return apply(to_matrices(orientations), vectors)


def unrotate(orientations: Floats, vectors: Floats) -> Floats:
    """From the world frame to the body's."""
    return apply(to_matrices(orientations).swapaxes(-1, -2), vectors)


def turn(angles: Floats, vectors: Floats) -> Floats:
    """Rotate each vector (R, 3) about the vertical."""
    return apply(about_vertical(angles), vectors)
