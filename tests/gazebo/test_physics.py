"""The robots in Gazebo itself."""

import numpy as np
import pytest

from ra_core.geometry.shapes import Ball, Box, Ellipsoid, Polytope
from ra_core.scenario.models import IRIS, TICK, TURTLEBOT3_BURGER
from ra_sim.gazebo.comparison import step_differences

pytestmark = pytest.mark.gazebo

STILL, AHEAD, ASTERN = (0, 0, 0, 0), (0.2, 0, 0, 0), (-0.2, 0, 0, 0)


def hold(gazebo, seconds, *twists):
    return [gazebo.step(np.array(twists, float)) for _ in range(round(seconds / TICK))]


def contacts(observations):
    return {pair for seen in observations for pair in seen.contacts}


@pytest.mark.parametrize("model", [TURTLEBOT3_BURGER, IRIS], ids=lambda model: model.name)
def test_embedded_robot_has_not_drifted_from_gazebos(model, each_gazebo):
    for name, difference in step_differences(model, each_gazebo).items():
        assert difference.position < 0.006, name
        assert difference.velocity < 0.008, name
        assert difference.heading < 0.008, name


def test_burger_does_not_drive_on_when_commands_stop(arena, start):
    gazebo = start(arena(d=(0, 0)))
    assert hold(gazebo, 1, (0.22, 0, 0, 0))[-1].velocities[0, 0] == pytest.approx(0.211, abs=1e-3)
    assert np.abs(hold(gazebo, 0.32, [np.nan] * 4)[-1].velocities).max() < 0.002


def test_collisions_are_real_and_reported_by_name(arena, start):
    gazebo = start(arena(**{"<d>": (0, 0), "Süd::1": (0.4, 0), "a2": (1.7, 1)}))
    assert not contacts(hold(gazebo, 0.3, AHEAD, ASTERN, AHEAD))
    crash = hold(gazebo, 2, AHEAD, ASTERN, AHEAD)
    assert contacts(crash) == {("Süd::1", "<d>"), ("a2", "wall")}
    ends = crash[-1].positions
    assert ends[0, 0] < ends[1, 0] and 2 - ends[2, 0] == pytest.approx(0.038, abs=0.005)


def test_iris_that_hits_another_or_the_ground_is_reported(arena, start):
    gazebo = start(arena(d=(0, 0, 2), a1=(1.2, 0, 2), a2=(0, 3, 1)))
    crash = hold(gazebo, 2, (0.8, 0, 0, 0), STILL, (0, 0, -0.8, 0))
    assert contacts(crash) == {("a1", "d"), ("a2", "ground")}


def test_irises_hover_at_their_starts_at_time_zero_even_one_above_another(arena, start):
    far = np.array([500_000, 5_400_000, 900])
    starts = far + np.array([[0, 0, 1], [0.2, 0, 2.5], [2, 2, 3]])
    target = Ellipsoid(far + 2, (1, 0.5, 0.2))
    scenario = arena(Ball(far + 2, 4), target, **dict(zip("dab", map(tuple, starts), strict=True)))
    gazebo = start(scenario)
    assert gazebo.observe().time == 0
    assert np.abs(gazebo.observe().positions - starts).max() < 0.002
    hover = hold(gazebo, 2, STILL, STILL, STILL)
    assert hover[-1].time == pytest.approx(2) and not contacts(hover)
    assert np.abs(hover[-1].positions - starts).max() < 0.005


@pytest.mark.parametrize(
    "domain", [Box((0, -1), (2, 1)), Ball((1, 0), 1), Polytope(((0, 0), (2, -1), (2, 1)))]
)
def test_robot_on_the_boundary_does_not_start_inside_the_wall(domain, arena, start):
    gazebo = start(arena(domain, d=(0, 0)))
    assert not contacts(hold(gazebo, 2.5, (0, 0, 0, 2.8)))


def test_burger_far_from_the_origin_does_not_fall_off_the_ground(arena, start):
    gazebo = start(arena(Box((900, -2), (1090, 2)), d=(1080, 0)))
    assert hold(gazebo, 0.5, AHEAD)[-1].positions[0] == pytest.approx((1080.08, 0, 0), abs=0.01)


def test_same_commands_give_the_same_game_after_a_reset(arena, start):
    gazebo = start(arena(d=(0, 0, 2)))
    first = hold(gazebo, 1, (0.5, 0.2, 0.1, 1))
    assert gazebo.reset().time == 0
    again = hold(gazebo, 1, (0.5, 0.2, 0.1, 1))
    assert [seen.time for seen in again] == pytest.approx(np.arange(1, 51) * TICK)
    assert np.abs(again[-1].positions - first[-1].positions).max() < 1e-4
