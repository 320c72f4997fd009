"""The bytes and messages on the wire, held to rclpy's own serialisation."""

import math
import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ra_core import InputError, Result
from ra_core.scenario.state import Assignment, Outcome, Withdrawal
from ra_ros import wire
from ra_ros.ticks import Allocation, Phase, Poses, Score, Tick

stamps = st.integers(0, 2**31 * 10**9 - 1)
names = st.text("abü/_", max_size=12)
indices, finite = st.integers(0, 999), st.floats(allow_nan=False, allow_infinity=False)


def numbers(count):
    return st.tuples(*[finite] * count)


def stamp_of(message):
    return message.header.stamp.sec * 10**9 + message.header.stamp.nanosec


def xyz(vector):
    return vector.x, vector.y, vector.z


@pytest.mark.ros
@given(stamps, names, names, numbers(13))
def test_odometry_is_what_rclpy_reads_and_writes(stamp, frame, child, motion):
    from nav_msgs.msg import Odometry
    from rclpy.serialization import deserialize_message, serialize_message

    message = deserialize_message(wire.encode_odometry(stamp, frame, child, motion), Odometry)
    pose, twist = message.pose.pose, message.twist.twist
    orientation = *xyz(pose.orientation), pose.orientation.w
    assert (*xyz(pose.position), *orientation, *xyz(twist.linear), *xyz(twist.angular)) == motion
    assert (stamp_of(message), message.header.frame_id) == (stamp, frame)
    assert message.child_frame_id == child
    message.pose.covariance[:] = 7
    assert wire.decode_odometry(serialize_message(message)) == (stamp, motion)


@pytest.mark.ros
@given(st.none() | stamps, names, numbers(4))
def test_twists_are_what_rclpy_reads_and_writes(stamp, frame, values):
    from geometry_msgs.msg import Twist, TwistStamped
    from rclpy.serialization import deserialize_message, serialize_message

    kind = Twist if stamp is None else TwistStamped
    message = deserialize_message(wire.encode_twist(values, stamp, frame), kind)
    twist = message if stamp is None else message.twist
    assert (*xyz(twist.linear), *xyz(twist.angular)) == (*values[:3], 0, 0, values[3])
    assert stamp is None or (stamp_of(message), message.header.frame_id) == (stamp, frame)
    assert wire.decode_twist(serialize_message(message), stamp is not None) == (stamp, values)


@pytest.mark.ros
@given(stamps, *[st.lists(each, max_size=5) for each in (indices, finite, indices, finite, finite)])
def test_targets_are_what_rclpy_reads_and_writes(stamp, robots, velocities, opponents, to, gaps):
    from rclpy.serialization import deserialize_message, serialize_message

    from ra_ros.convert import targets_message

    fields = stamp, robots, velocities, opponents, to, gaps
    message = targets_message(*fields)
    assert deserialize_message(wire.encode_targets(*fields), type(message)) == message
    decoded = wire.decode_targets(serialize_message(message))
    assert decoded == (stamp, tuple(robots), tuple(velocities))


def test_a_big_endian_robot_is_understood():
    data = bytes(4) + struct.pack(">iII4s6d", 3, 5, 2, b"a", 1, 2, 3, 4, 5, 6)
    assert wire.decode_twist(data, stamped=True) == (3_000_000_005, (1, 2, 3, 6))


@pytest.fixture
def score(field):
    poses = Poses(field.starts, -field.starts, np.arange(5.0), np.arange(5) != 1)
    tick = Tick(12_000_000_007, Phase.PLAYING, 2, 1.5, poses, np.array([True, False, False]))
    lost = (Withdrawal(1.2, 1, "d2 dropped out"),)
    allocation = Allocation(11, 2, Assignment(np.array([0, 0]), {0: (1,)}, 9, lost, 2.0, True))
    outcomes = Outcome(0.0, 2, 1), Outcome(1.3, 1)
    result = Result(field, outcomes, 3, math.inf, 1.5, lost, ((0.4, "a1", "wall"),))
    return Score(tick, allocation, result)


@pytest.mark.ros
def test_a_score_loses_nothing_on_the_wire(field, score):
    from rclpy.serialization import deserialize_message, serialize_message

    from ra_msgs import msg
    from ra_ros.convert import Converter

    convert = Converter(field)
    data = serialize_message(convert.from_score(score))
    copy = convert.to_score(deserialize_message(data, msg.Score))
    assert copy.result == score.result
    assert repr((copy.tick, copy.allocation)) == repr((score.tick, score.allocation))


def test_a_result_loses_nothing_in_its_file(field, score):
    from ra_bringup.graph.scoreboard import read_result

    assert read_result(field, score.result.to_dict()) == score.result


@pytest.mark.ros
def test_another_scenarios_state_is_refused(field, score):
    from dataclasses import replace

    from ra_ros.convert import Converter

    message = Converter(field).from_tick(score.tick)
    with pytest.raises(InputError, match="own namespace"):
        Converter(replace(field, attackers=())).to_tick(message)
