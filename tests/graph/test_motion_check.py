"""The check that motion follows commands, on embedded games whose robots are wired wrongly."""

from dataclasses import replace

import numpy as np
import pytest

from ra_bringup.bundled import scenario_path
from ra_cbf_safety.motion_check import MotionCheck
from ra_core import Scenario, load_scenario, play
from ra_lab.robot_game import RobotWorld
from ra_sim.simulator import open_simulator


class Watched:
    """The embedded robots, with the last one's twists passed through `wire`."""

    def __init__(self, scenario, wire):
        self._simulator, self._wire = open_simulator("embedded", scenario), wire
        self._dimension, self.check = scenario.dimension, MotionCheck(scenario)

    def __getattr__(self, name):
        return getattr(self._simulator, name)

    def step(self, twists):
        seen, n = self.observe(), self._dimension
        odometry = seen.positions[:, :n], seen.headings, seen.velocities[:, :n]
        self.check(seen.time, *odometry, np.nan_to_num(twists), np.ones(len(twists), bool))
        twists = twists.copy()
        twists[-1] = self._wire(*twists[-1])
        return self._simulator.step(twists)


def faults_of(scenario, wire=lambda *twist: twist, **choices):
    simulator = Watched(scenario, wire)
    play(scenario, world=RobotWorld(scenario, simulator), **choices)
    return list(simulator.check.faults.values())


@pytest.mark.parametrize("attack", ["optimal", "random", "feint"])
@pytest.mark.parametrize("name", ["indoor", "outdoor"])
def test_good_robots_never_trip_it(name, attack):
    scenario = replace(load_scenario(scenario_path(name)), time_limit=12)
    assert faults_of(scenario, attack=attack) == []


def duel(model, speed, heading, z=(), **more):
    robot = {"max_speed": speed, "model": model, "heading": heading}
    return Scenario.from_dict(
        {
            "time_limit": 3,
            "domain": {"box": {"min": [-8, -8, *(0 for _ in z)], "max": [8, 8, *(6 for _ in z)]}},
            "target": {"ball": {"center": [0, 6, *z], "radius": 1}},
            "defenders": [{"name": "d", "position": [0, 3, *z], "capture_radius": 2, **robot}],
            "attackers": [{"name": "a", "position": [0, -5, *z], **robot}],
            **more,
        }
    )


@pytest.mark.parametrize(
    ("heading", "wire", "words"),
    [
        (1.57, lambda x, y, z, w: (y, -x, z, w), "set command_frame to world"),
        (1.57, lambda x, y, z, w: (-y, x, z, w), "set command_frame to body"),
        (0.0, lambda x, y, z, w: (x, -y, z, w), "turned or mirrored"),
        (0.0, lambda x, y, z, w: (0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y, z, w), "turned or"),
        (0.0, lambda x, y, z, w: (2 * x, 2 * y, 2 * z, w), "units"),
        (0.0, lambda x, y, z, w: (x / 3, y / 3, z / 3, w), "units"),
        (0.0, lambda x, y, z, w: (0, 0, 0, 0), "not armed"),
    ],
    ids=["world", "body", "mirrored", "37°", "double", "a third", "deaf"],
)
def test_a_miswired_quadrotor_is_named_in_about_a_second(heading, wire, words):
    [fault] = faults_of(duel("iris", 1, heading, z=[3]), wire, attack="straight")
    assert (fault.robot, words in fault.cause) == ("a", True), fault
    assert fault.time < 1.55


@pytest.mark.parametrize(
    ("heading", "wire", "words"),
    [
        (1.57, lambda x, y, z, w: (-x, y, z, w), "turned or mirrored"),
        (0.8, lambda x, y, z, w: (x, y, z, -w), "sign and the units of its yaw"),
        (1.57, lambda x, y, z, w: (0.4 * x, y, z, w), "units"),
    ],
    ids=["backwards", "mirrored", "slow"],
)
def test_a_miswired_burger_is_named_in_about_a_second(heading, wire, words):
    [fault] = faults_of(duel("turtlebot3_burger", 0.2, heading), wire, attack="straight")
    assert (fault.robot, words in fault.cause) == ("a", True), fault
    assert fault.time < 1.25


def test_a_simulator_at_half_of_real_time_is_not_taken_for_miswiring():
    scenario = duel("turtlebot3_burger", 0.2, 0)
    check, ahead = MotionCheck(scenario), np.tile([0.2, 0, 0, 0], (2, 1))
    for time in np.arange(0, 3, 0.02):
        positions = scenario.starts + ahead[:, :2] * time / 2
        assert not check(time, positions, np.zeros(2), ahead[:, :2], ahead, np.ones(2, bool))


def idle(scenario, place, seconds=3.0):
    """The faults of robots that are told nothing, while the attacker is at `place(time)`."""
    check, still = MotionCheck(scenario), np.zeros((2, 4))
    for time in np.arange(0, seconds, 0.02):
        positions = np.array([scenario.starts[0], place(time)])
        check(time, positions, still[:, 0], still[:, :2], still, np.ones(2, bool))
    return list(check.faults.values())


def test_one_leap_is_a_relocalisation_and_a_run_of_them_is_not():
    scenario = duel("turtlebot3_burger", 0.2, 0)
    assert idle(scenario, lambda time: (2.0 * (time > 1), -5)) == []
    [fault] = idle(scenario, lambda time: (0.4 * (time // 0.1), -5), seconds=1)
    assert fault.time < 0.35


@pytest.mark.parametrize(
    ("place", "words", "by"),
    [
        ((9.0, 0), "1 m outside the domain", 1.15),
        ((8.1, 0), "0.1 m outside the domain", 2.05),
        ((3.1, 0), "0.1 m inside a wall", 2.05),
    ],
)
def test_a_robot_that_has_left_and_does_not_return_is_named(place, words, by):
    wall = {"box": {"min": [3, -1], "max": [4, 1]}}
    scenario = duel("turtlebot3_burger", 0.2, 0, obstacles=[wall])
    [fault] = idle(scenario, lambda time: place if time > 1 else (0, -5))
    assert words in fault.cause
    assert 1 < fault.time < by
