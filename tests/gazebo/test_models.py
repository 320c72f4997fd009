"""Robots that Gazebo knows by their figures alone."""

from dataclasses import replace

import numpy as np
import pytest

from ra_core.geometry.shapes import Box
from ra_core.scenario.models import CRAZYFLIE, CREATE3, IRIS, TICK, TURTLEBOT3_BURGER
from ra_core.scenario.own_models import model_like, new_model
from ra_gazebo.bodies import body_of, firmware_of
from ra_sim.gazebo.comparison import step_differences

SIZE = {"max_speed": 0.6, "safety_radius": 0.2}
CART = new_model("cart", "unicycle", **SIZE, acceleration=2, lag=0.25, speed_share=0.9)
MECANUM = new_model("mecanum", "holonomic", **SIZE, acceleration=1.5)
BLIMP = replace(new_model("blimp", "holonomic", **SIZE, lag=0.5), dimension=3)
SLUGGISH = new_model("sluggish", "quadrotor", **SIZE, acceleration=1, lag=1)


def name_of(model):
    return model.name


@pytest.mark.parametrize("model", [CRAZYFLIE, CART, MECANUM, BLIMP, SLUGGISH], ids=name_of)
def test_step_responses_follow_the_figures(model, each_gazebo):
    for name, difference in step_differences(model, each_gazebo).items():
        assert difference.position < 0.006, name
        assert difference.velocity < 0.008, name
        assert difference.heading < 0.008, name


@pytest.mark.parametrize("model", [CREATE3, MECANUM, CRAZYFLIE], ids=name_of)
def test_bodies_touch_at_their_radius(model, arena, start):
    up, radius = (2,) * (model.dimension == 3), model.body_radius
    wall = Box((1, -1, 1)[: 2 + len(up)], (2, 1, 3)[: 2 + len(up)])
    starts = {"d": (-1, 0, *up), "a": (-0.8 + 2 * radius, 0, *up), "b": (0.8 - radius, 0, *up)}
    gazebo = start(arena(obstacles=(wall,), model=model, **starts))
    twists, touched = np.array([(0.2, 0, 0, 0), (0, 0, 0, 0), (0.2, 0, 0, 0)]), {}
    for _ in range(round(2 / TICK)):
        seen = gazebo.step(twists)
        touched = dict.fromkeys(seen.contacts, seen.positions[:, 0]) | touched
    assert set(touched) == {("a", "d"), ("b", "wall")}
    reaches = np.diff(touched["a", "d"])[0] / 2, 1 - touched["b", "wall"][2]
    least = 0.75 if model is CRAZYFLIE else 0.95  # Its rotors are at the corners.
    assert all(least * radius < reach < radius + 0.002 for reach in reaches)


def test_a_bundled_name_does_not_bring_its_body_to_other_figures():
    assert body_of(model_like("wary", IRIS, latency=0.2), 3).get("name") == "iris"
    for parent in (IRIS, TURTLEBOT3_BURGER):
        larger = body_of(model_like(parent.name, parent, body_radius=0.45), parent.dimension)
        assert larger.find("link/visual[@name='lidar']") is None
        assert larger.find("link/collision[@name='front_left_rotor']") is None
        assert larger.find("link/collision") is not None


def test_small_figures_are_not_rounded_away():
    written = firmware_of(CRAZYFLIE, 3, "d").findtext("thrust_constant")
    assert float(written) == pytest.approx(CRAZYFLIE.drive.thrust_constant, rel=1e-6, abs=0)
