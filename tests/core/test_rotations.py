"""Quaternions and yaw, held to SciPy."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from ra_core.numerics.rotations import rotate, turn, unrotate, yaw


def test_rotations_agree_with_scipy():
    rotations, vectors = Rotation.random(20, 0), np.random.default_rng(0).normal(size=(20, 3))
    quaternions, yaws = rotations.as_quat(), rotations.as_euler("ZYX")[:, 0]
    assert rotate(quaternions, vectors) == pytest.approx(rotations.apply(vectors))
    assert unrotate(quaternions, vectors) == pytest.approx(rotations.inv().apply(vectors))
    assert yaw(quaternions) == pytest.approx(yaws)
    level = Rotation.from_rotvec(yaws[:, None] * [0, 0, 1])
    assert turn(yaws, vectors) == pytest.approx(level.apply(vectors))
