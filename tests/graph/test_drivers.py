"""Presets, readings, frames and lineups, without ROS."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from ra_core import InputError
from ra_core.rules.robot_margins import robot_margins
from ra_referee_node.clocks import OdometryClock
from ra_referee_node.lineup import Lineup
from ra_referee_node.match import Match
from ra_referee_node.odometry import Tracker
from ra_ros.drivers import message_type
from ra_ros.drivers.px4 import motion_of
from ra_ros.frames import FrameTree
from ra_ros.links import declare_links
from ra_ros.readings import Sieve
from ra_ros.sections import doubtful_sections
from ra_ros.ticks import SECOND, Phase, Poses


def links_of(scenario, **given):
    given = {name.replace("__", "."): value for name, value in given.items()}
    return declare_links(scenario, lambda name, default, *_: given.get(name, default), given)


def test_what_the_user_sets_wins_over_a_preset_at_any_level(field):
    first, second, *_ = links_of(
        field, driver="turtlebot3", odom_origin="world", robots__d2__driver="mavros"
    )
    assert (first.odom_topic, first.odom_origin, first.command_frame) == (
        "d1/odom",
        "world",
        "body",
    )
    assert (second.odom_topic, second.odom_origin) == ("d2/mavros/local_position/odom", "world")
    assert (second.stamped, second.command_frame) == (True, "world")


def test_motion_capture_does_not_inherit_the_origin_of_a_robots_own_odometry(field):
    own, captured, *_ = links_of(field, driver="turtlebot3", robots__d2__pose_source="tf")
    assert (own.odom_origin, captured.odom_origin) == ("start", "world")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"cmd_vel_topic": "/{robot}/cmd_vel_legacy"}, "as tilt and thrust"),
        ({"driver": "crazyflie"}, "the choices are .*crazyswarm2"),
        ({"driver": "nowhere:Driver"}, "cannot be loaded: ModuleNotFoundError"),
        ({"driver": "math:pi"}, "must be a subclass"),
        ({"pose_source": "tf", "robot_frame": "base_link"}, "d1 and d2 both use"),
    ],
)
def test_unusable_wiring_is_refused(field, given, words):
    with pytest.raises(InputError, match=words):
        links_of(field, **given)


def test_a_makers_missing_messages_are_named():
    with pytest.raises(InputError, match="install or build absent_msgs"):
        message_type("absent_msgs/msg/Thing")


@pytest.mark.parametrize("frame", [1, 3], ids=["world", "body"])
def test_px4s_axes_become_those_of_ros(frame):
    attitude, velocity = Rotation.random(random_state=frame), np.array([1.0, 2.0, 3.0])
    odometry = SimpleNamespace(
        VELOCITY_FRAME_NED=1,
        VELOCITY_FRAME_BODY_FRD=3,
        position=[4, 5, -6],
        q=np.roll(attitude.as_quat(), 1),
        velocity_frame=frame,
        velocity=velocity if frame == 1 else attitude.inv().apply(velocity),
        angular_velocity=[0.1, 0.2, 0.3],
    )
    motion = motion_of(odometry)
    expected = [[0, 1, 0], [1, 0, 0], [0, 0, -1]] @ attitude.as_matrix() @ np.diag([1, -1, -1])
    assert Rotation.from_quat(motion[3:7]).as_matrix() == pytest.approx(expected)
    assert motion[:3] + motion[7:] == pytest.approx([5, 4, 6, 2, 1, -3, 0.1, -0.2, -0.3])


def pose(x, y, yaw=0.0):
    return (x, y, 0.0, 0.0, 0.0, math.sin(yaw / 2), math.cos(yaw / 2))


@pytest.fixture
def sieve(field):
    complaints = []
    sieve = Sieve(field.robots[0], True, lambda kind, what: complaints.append(what))
    sieve.complaints = complaints
    return sieve


@pytest.mark.parametrize("gaps", [[0.01], [0.1], [0.0001, 0.0199]], ids=["100", "10", "bursts"])
def test_velocity_is_estimated_from_poses_through_the_wrap_of_yaw(sieve, gaps):
    for time in np.cumsum(np.resize(gaps, round(len(gaps) / sum(gaps)))):
        yaw = 2.2 + time  # A circle at 0.2 m/s and 1 rad/s.
        place = 0.2 * math.sin(yaw), -0.2 * math.cos(yaw), math.remainder(yaw, math.tau)
        motion = sieve(round(time * SECOND), pose(*place))
    assert motion[7:] == pytest.approx([0.2, 0, 0, 0, 0, 1], abs=0.015)


@pytest.mark.parametrize("twist", [(0.2, 0, 0, 0, 0, -125.0), (200.0, 0, 0, 0, 0, 0.5)])
def test_a_twist_that_no_robot_has_gives_way_to_the_poses(sieve, twist):
    sieve(0, (*pose(0, 0, 3.13), 0.2, 0, 0, 0, 0, 0.5))
    motion = sieve(SECOND // 20, (*pose(-0.01, 0, 3.155 - math.tau), *twist))
    assert motion[7:] == pytest.approx([0.2, 0, 0, 0, 0, 0.5], abs=0.01)
    assert "which no robot does" in sieve.complaints[0]


def test_a_leap_is_believed_only_once_it_is_borne_out(sieve):
    motions = [sieve(k * SECOND // 50, pose(x, 0)) for k, x in enumerate([0, 3, 0, 5, 5])]
    assert [each and (each[0], each[7]) for each in motions] == [(0, 0), None, (0, 0), None, (5, 0)]


def test_frames_compose_as_matrices_do():
    tree, generator = FrameTree(), np.random.default_rng(0)
    turns, shifts = Rotation.random(3, random_state=0), generator.normal(size=(3, 3))
    chain = [(None, "/world", "map"), (9, "map", "odom"), (7, "odom", "d1/base_link")]
    for joint, turn, shift in zip(chain, turns, shifts, strict=True):
        tree.hear(*joint, (*shift, *turn.as_quat()))
    stamp, found = tree.locate(["d1", "d1/base_link"], "")
    in_map = shifts[1] + turns[1].apply(shifts[2])
    assert (stamp, found[:3]) == (7, pytest.approx(shifts[0] + turns[0].apply(in_map)))
    assert Rotation.from_quat(found[3:]).approx_equal(turns[0] * turns[1] * turns[2])
    assert tree.locate(["d1/base_link"], "map")[1][:3] == pytest.approx(in_map)


@pytest.mark.parametrize(
    ("joints", "words"),
    [
        ([(1, "world", "cf1")], r"no frame is named d1 \(there are: cf1\)"),
        ([(1, "odom", "d1")], "hangs from odom, and not from world"),
        ([(1, "a", "d1"), (1, "d1", "a")], "loop"),
        ([(None, "world", "d1")], "no moving transform"),
        ([(1, "world", "odom"), (5 * SECOND, "odom", "d1")], "no longer published"),
    ],
)
def test_a_broken_tree_is_explained(joints, words):
    tree = FrameTree()
    for joint in joints:
        tree.hear(*joint, pose(0, 0))
    with pytest.raises(LookupError, match=words):
        tree.locate(["d1"], "world")


def at_starts(scenario):
    headings = np.array([robot.heading for robot in scenario.robots])
    return Poses(scenario.starts.copy(), 0 * scenario.starts, headings, headings < 9)


def test_a_fleet_of_stock_burgers_is_refused_in_a_few_lines(field):
    poses = replace(at_starts(field), positions=0 * field.starts)
    [text] = Lineup(field, links_of(field)).objections(poses).values()
    assert "d1 and d2 are 0.00 m apart at (0, 0) and need 0.2 m" in text
    assert "and 6 more. If each robot counts from where it started" in text


def test_own_axes_taken_for_the_worlds_are_refused(field):
    lineup = Lineup(field, links_of(field, odom_origin="offset"))
    assert lineup.objections(at_starts(field)) == {}
    poses = replace(at_starts(field), headings=np.zeros(5))
    assert "set odom_origin to start" in lineup.objections(poses)["axes"]


@pytest.mark.parametrize("origin", ["start", "offset"])
def test_world_odometry_taken_to_count_from_the_start_is_refused(field, origin):
    poses, (x, y) = at_starts(field), field.starts.T
    turn = poses.headings * (origin == "start")
    again = np.column_stack(
        [x * np.cos(turn) - y * np.sin(turn), x * np.sin(turn) + y * np.cos(turn)]
    )
    lineup = Lineup(field, links_of(field, odom_origin=origin))
    found = lineup.objections(replace(poses, positions=field.starts + again))
    assert "set odom_origin to world" in found["twice"]


def test_a_new_referee_that_has_lost_the_marks_gives_the_game_up(field):
    links, problems = links_of(field, odom_origin="start"), []

    def referee(x, score=None):
        tracker = Tracker(field, links, 0.04, print)
        clock, report = OdometryClock(tracker, 5, 0.01), lambda _, text: problems.append(text)
        parts = tracker, clock, [], 0.15, report, Lineup(field, links)
        match = Match(field, robot_margins(field), *parts)
        match.check_in("node", score)
        for robot in range(5):
            tracker.hear(robot, SECOND, (*pose(x, 0), *[0.0] * 6))
            clock.hear(robot, SECOND)
        return match, match.advance(0.0)

    score = referee(0.0)[0].keeper.score()
    assert referee(0.1, score)[1].phase is Phase.PLAYING
    match, tick = referee(1.0, score)
    assert (tick.phase, match.held) == (Phase.WAITING, True)
    assert any("given up" in text for text in problems)


@pytest.mark.parametrize(
    ("section", "namespace", "meant"),
    [
        ("refree", "", "referee"),
        ("/**/defender_saftey", "", "defender_safety"),
        ("/ra_referee_node", "", "referee"),
        ("coordinator", "", "coordinators"),
        ("safety", "", "defender_safety or attacker_safety"),
        ("referee", "/hall", "/**/referee"),
        *((name, "/", None) for name in ("/**", "referee", "coordinator_a1", "amcl", "map_server")),
        ("/hall/referee", "/hall", None),
    ],
)
def test_a_section_that_nearly_names_a_node_is_warned_of(tmp_path, section, namespace, meant):
    file = tmp_path / "fleet.yaml"
    file.write_text(f"{section}:\n  ros__parameters: {{rate: 50}}\n")
    warnings = doubtful_sections(["--params-file", str(file)], namespace)
    assert [each.partition("did you mean ")[2] for each in warnings] == [f"{meant}?"] * bool(meant)
