import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from ra_cbf_safety.adapters import quadrotor_twist, unicycle_twist
from ra_core.scenario.models import BURGER_DRIVE

angles = st.floats(-7, 7)


@given(angles, angles, st.floats(1e-3, 3))
def test_the_look_ahead_point_goes_the_way_asked_within_the_wheels_limits(heading, course, speed):
    wanted = speed * np.cos(course), speed * np.sin(course), 0.0
    forward, left, up, turn = unicycle_twist(BURGER_DRIVE, wanted, heading)
    assert (left, up) == (0, 0)
    assert abs(forward) + 0.08 * abs(turn) <= 0.22 + 1e-12

    ahead = np.exp(1j * heading)
    look_ahead = np.copysign(BURGER_DRIVE.look_ahead, forward + 0.0)
    point = forward * ahead + look_ahead * turn * 1j * ahead
    assert point / abs(point) == pytest.approx(np.exp(1j * course))
    assert abs(point) <= speed + 1e-12


def test_a_target_behind_is_driven_to_in_reverse():
    assert unicycle_twist(BURGER_DRIVE, (-0.211, 0.0, 0.0), 0.0) == pytest.approx([-0.211, 0, 0, 0])


@given(angles)
def test_a_quadrotors_twist_is_in_its_own_frame(heading):
    *linear, yaw_rate = quadrotor_twist((0.3, -0.5, 0.2), heading)
    assert Rotation.from_euler("z", heading).apply(linear) == pytest.approx([0.3, -0.5, 0.2])
    assert yaw_rate == 0
