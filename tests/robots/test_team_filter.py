"""The filter in closed loop with the embedded robots."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from ra_cbf_safety.team_filter import TeamFilter
from ra_core.errors import InputError
from ra_core.geometry.shapes import (
    Ball,
    Box,
    ConvexSet,
    Cylinder,
    Ellipsoid,
    Intersection,
    Polytope,
)
from ra_core.scenario import Robot, Scenario
from ra_core.scenario.models import IRIS, POINT
from ra_core.scenario.models import TURTLEBOT3_BURGER as BURGER
from ra_lab.robot_game import RobotWorld
from ra_sim.embedded import EmbeddedSimulator

BURGERS_TOUCH = 2 * BURGER.body_radius


def least_separation(tracks):
    return min(pdist(positions).min() for positions in tracks)


def filter_at_rest(scenario, targets, positions=None, moving=None):
    count = len(scenario.robots)
    return TeamFilter(scenario, "defenders")(
        scenario.starts if positions is None else np.array(positions),
        np.zeros(count),
        np.zeros_like(scenario.starts),
        np.array(targets),
        np.ones(count, bool) if moving is None else np.array(moving),
    )


def test_a_free_robot_is_not_slowed(arena):
    commands = filter_at_rest(arena([(IRIS, (0, 0, 0))]), [[0.48, 0, -0.64]])
    assert commands.twists[0] == pytest.approx([0.48, 0, -0.64, 0])


def test_a_target_above_top_speed_is_cut(arena):
    commands = filter_at_rest(arena([(IRIS, (0, 0, 0))]), [[30, 0, 40]])
    assert commands.twists[0] == pytest.approx([0.48, 0, 0.64, 0])


@pytest.mark.parametrize(
    ("model", "start", "least"),
    [(BURGER, (1, 0), BURGERS_TOUCH), (IRIS, (3, 0, 0), 1.0), (IRIS, (0, 0, 3), 1.0)],
)
def test_team_mates_that_meet_head_on_do_not_deadlock(arena, drive, model, start, least):
    ends = np.array([start, np.negative(start)], float)
    tracks = drive(arena([(model, ends[0], np.pi), (model, ends[1])]), ends[::-1], seconds=12)
    assert tracks[-1] == pytest.approx(ends[::-1], abs=0.05)
    assert least_separation(tracks) > least


@pytest.mark.parametrize("delay", [0, 2])
@pytest.mark.parametrize(("model", "radius", "least"), [(BURGER, 1, BURGERS_TOUCH), (IRIS, 4, 1.0)])
def test_eight_robots_swap_across_a_circle(arena, drive, model, radius, least, delay):
    angles = np.arange(8) * np.pi / 4
    starts = (
        radius * np.stack([np.cos(angles), np.sin(angles), 0 * angles], 1)[:, : model.dimension]
    )
    tracks = drive(arena([(model, start) for start in starts]), -starts, seconds=22, delay=delay)
    assert tracks[-1] == pytest.approx(-starts, abs=0.05)
    assert least_separation(tracks) > least


@pytest.mark.parametrize("speed", [0.8, 5.0])
def test_opponents_at_full_speed_brake_in_time(drive, speed):
    ends = np.array([[-15.0, 0, 0], [15, 0, 0]]) * speed / 5
    one, other = (Robot("r", tuple(end), speed, model=IRIS) for end in ends)
    scenario = Scenario(Ball((0, 0, 0), 50), Ball((0, 0, 0), 0), (one,), (other,))
    assert 1.0 < least_separation(drive(scenario, ends[::-1], seconds=9, delay=2)) < 1.15


def test_a_parked_robot_costs_a_short_detour_and_is_not_pushed(arena, drive):
    scenario = arena([(BURGER, (-0.6, 0))], [(BURGER, (0, 0))])
    tracks = drive(scenario, [(20, 0), None], seconds=10)
    assert tracks[-1, 0, 0] > -0.6 + 10 * 0.211 - 0.25
    assert least_separation(tracks) > BURGERS_TOUCH
    assert not tracks[:, 1].any()


def test_a_robot_is_not_trapped_between_a_parked_one_and_a_wall(arena, drive):
    scenario = arena([(BURGER, (-1, 0.2))], [(BURGER, (0, 0.3))], Box((-2, 0), (2, 2)))
    assert drive(scenario, [(1, 0.2), None], seconds=15)[-1, 0] == pytest.approx((1, 0.2), abs=0.05)


@pytest.mark.parametrize(
    ("model", "domain"),
    [
        (BURGER, Box((-1, -1), (1, 1))),
        (BURGER, Ball((0, 0), 1)),
        (BURGER, Ellipsoid((0, 0), (1.2, 0.5))),
        (BURGER, Polytope(((-0.5, -0.5), (1.5, 0.2), (-0.5, 0.6)))),
        (POINT, Intersection((Ball((0, 0), 1), Box((-2, -2), (0.6, 2))))),
        (IRIS, Cylinder((0, 0), 3, (-1, 1))),
    ],
)
def test_no_body_crosses_a_wall(arena, drive, model, domain):
    start, goal = np.zeros(domain.dimension), np.array([9, 3, 4])[: domain.dimension]
    tracks = drive(arena([(model, start)], domain=domain), [goal], seconds=8, delay=2)
    depths = domain.depth(tracks)
    assert depths.min() > model.body_radius - 1e-9
    assert depths[-1, 0] < model.keep_out + 0.01


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "domain",
    [
        Ball((0, 0, 0), 3),
        Ellipsoid((0, 0, 0), (14, 5, 3)),
        Cylinder((0, 0), 7, (-1, 1)),
        Polytope(((9, 9, 9), (9, -9, -9), (-9, 9, -9), (-9, -9, 9))),
    ],
    ids=lambda shape: type(shape).__name__,
)
def test_an_iris_that_swerves_at_top_speed_crosses_no_wall(domain, seed):
    iris = Robot("iris", (0, 0, 0), IRIS.max_speed, model=IRIS)
    scenario = Scenario(domain, Ball((0, 0, 0), 0), (iris,), ())
    world = RobotWorld(scenario, EmbeddedSimulator(scenario), delay=2)
    for leg, direction in enumerate(np.random.default_rng(seed).normal(size=(16, 1, 3))):
        for _ in range(60):
            circling = np.cross(world.positions, (0, 0, 1)) + 0.3 * world.positions
            world.step(1e3 * (circling if leg % 4 > 1 else direction), np.ones(1, bool))
            assert domain.depth(world.positions) > IRIS.body_radius


def test_a_wheeled_robot_slides_along_a_wall_and_does_not_stall(arena, drive):
    scenario = arena([(BURGER, (0, 0.3), -0.8)], domain=Box((-9, 0), (9, 9)))
    tracks = drive(scenario, [(1e3, -1e3)], seconds=10)
    assert tracks[-1, 0, 0] > 0.9 * 10 * 0.22 * np.cos(np.pi / 4)


@pytest.mark.parametrize(("model", "start"), [(BURGER, (0, 3.2)), (IRIS, (3.5, 3.5, 0))])
def test_a_robot_pushed_outside_comes_back(arena, drive, model, start):
    domain = Box(np.full(len(start), -3), np.full(len(start), 3))
    tracks = drive(arena([(model, start)], domain=domain), [start], seconds=10)
    assert domain.depth(tracks[-1, 0]) > model.body_radius


@pytest.mark.parametrize("apart", [0.0, 0.1])
@pytest.mark.parametrize("other", ["team-mate", "opponent", "parked"])
def test_robots_pushed_into_each_other_part(arena, drive, other, apart):
    robots = [(BURGER, (0, 0)), (BURGER, (0, apart))]
    scenario = arena(robots) if other == "team-mate" else arena(robots[:1], robots[1:])
    tracks = drive(scenario, [(0, 0), None if other == "parked" else (0, 0)], seconds=8)
    assert pdist(tracks[-1])[0] > BURGERS_TOUCH


def test_a_wedged_robot_stops_and_the_rest_of_its_team_does_not(arena):
    scenario = arena(
        [(BURGER, (0, 0)), (BURGER, (0.33, 0))], [(BURGER, (0, 0.2)), (BURGER, (0, -0.2))]
    )
    commands = filter_at_rest(scenario, [[0.2, 0], [0.2, 0]], moving=[True, True, False, False])
    assert commands.blocked.tolist() == [True, False]
    assert commands.twists == pytest.approx(np.array([[0, 0, 0, 0], [0.2, 0, 0, 0]]))


def test_a_robot_too_wide_for_its_domain_is_named_once(arena, drive, caplog):
    scenario = arena([(IRIS, (0, 0, 0))], domain=Box((-9, -9, -0.3), (9, 9, 0.3)))
    assert drive(scenario, [(5, 0, 0)], seconds=1) == pytest.approx(0, abs=1e-9)
    assert caplog.messages == ["At 0.00 s d0 is stopped: it has no safe way out."]


@pytest.mark.parametrize("model", [BURGER, IRIS])
def test_noisy_odometry_lets_no_huddle_touch(arena, model):
    rng, dimension = np.random.default_rng(0), model.dimension
    starts = 3 * model.keep_out * np.vstack([np.eye(dimension), -np.eye(dimension)])
    robots = [(model, start) for start in starts]
    scenario = arena(robots[::2], robots[1::2])
    simulator, moving = EmbeddedSimulator(scenario), np.ones(len(starts), bool)
    filters = [TeamFilter(scenario, team) for team in ("defenders", "attackers")]
    truth, least = simulator.observe(), np.inf
    for _ in range(500):
        positions = truth.positions[:, :dimension]
        error = rng.uniform(-1, 1, starts.shape) * model.position_noise / np.sqrt(dimension)
        seen = positions + error, truth.headings, truth.velocities[:, :dimension]
        twists = [team(*seen, -9 * positions[team.robots], moving).twists for team in filters]
        truth, least = simulator.step(np.vstack(twists)), min(least, pdist(positions).min())
    assert 2 * max(model.body_radius, model.safety_radius) < least < 2.2 * model.keep_out


def test_a_failed_solver_stops_the_robots(arena, monkeypatch):
    monkeypatch.setattr("daqp.solve", lambda _, linear, *rest, **options: (linear, 0.0, -4, {}))
    scenario = arena([(BURGER, (0.85, 0))], domain=Box((-1, -1), (1, 1)))
    commands = filter_at_rest(scenario, [[0.2, 0]])
    assert commands.blocked.all()
    assert not commands.twists.any()


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("which", ["positions", "headings", "velocities", "targets"])
def test_a_number_that_is_not_finite_stops_its_robot_alone(arena, which, bad):
    scenario = arena([(BURGER, (0, 0)), (BURGER, (5, 5))])
    inputs = {
        "positions": scenario.starts.copy(),
        "headings": np.zeros(2),
        "velocities": np.zeros((2, 2)),
        "targets": np.array([[0.2, 0], [0.2, 0]]),
    }
    inputs[which].flat[0] = bad
    commands = TeamFilter(scenario, "defenders")(**inputs, moving=np.ones(2, bool))
    assert commands.twists.tolist() == [[0, 0, 0, 0], [0.2, 0, 0, 0]]


def test_a_robot_that_vanishes_is_still_avoided_where_last_seen(arena):
    team = TeamFilter(arena([(POINT, (0, 0))], [(BURGER, (9, 9))]), "defenders")
    rest = np.zeros(2), np.zeros((2, 2)), np.array([[0.5, 0]]), np.ones(2, bool)
    team(np.array([[0, 0], [BURGER.keep_out, 0]]), *rest)
    assert team(np.array([[0, 0], [np.nan, np.nan]]), *rest).twists[0, 0] <= 1e-9


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("model", "half_width"), [(BURGER, 0.8), (IRIS, 2.0)])
def test_a_mixed_crowd_with_reckless_goals_never_touches(arena, drive, model, half_width, seed):
    rng, dimension = np.random.default_rng(seed), model.dimension
    models = [model, model, model, POINT] * 2
    radii = np.array([max(each.safety_radius, each.body_radius) for each in models])
    touching = pdist(radii[:, None], lambda a, b: (a + b)[0])
    while True:
        starts = rng.uniform(-1, 1, (8, dimension)) * (half_width - model.keep_out)
        if (pdist(starts) > 1.1 * touching).all():
            break
    robots = list(zip(models, starts, rng.uniform(-3, 3, 8), strict=True))
    domain = Box(np.full(dimension, -half_width), np.full(dimension, half_width))
    tracks = drive(arena(robots[:4], robots[4:], domain), -3 * starts, seconds=10, delay=seed % 3)
    assert all((pdist(positions) >= touching).all() for positions in tracks)
    assert (domain.depth(tracks) >= [each.body_radius - 1e-9 for each in models]).all()


def test_a_domain_without_walls_is_refused_by_name(arena):
    scenario = arena([(BURGER, (0, 0))], domain=ConvexSet(lambda q: [q <= 1, q >= -1], 2))
    with pytest.raises(InputError, match="ConvexSet"):
        TeamFilter(scenario, "defenders")
