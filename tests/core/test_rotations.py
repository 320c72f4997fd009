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


def test_one_rotation_serves_many_vectors_and_no_robots_are_no_error():
    quarter, vectors = np.array([0, 0, 0.5**0.5, 0.5**0.5]), np.eye(3)
    turned = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])
    assert yaw(quarter) == pytest.approx(np.pi / 2)
    assert rotate(quarter[None], vectors) == pytest.approx(turned)
    assert turn(np.pi / 2, vectors) == pytest.approx(turned)
    assert turn(np.pi / 2, vectors[0]) == pytest.approx(turned[0])
    assert yaw(np.empty((0, 4))).shape == (0,)
    assert unrotate(np.empty((0, 4)), np.empty((0, 3))).shape == (0, 3)


def test_an_orientation_that_is_not_a_number_gives_no_heading():
    assert np.isnan(yaw(np.array([[0, 0, np.nan, 1]]))).all()
