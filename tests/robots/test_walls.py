"""The filter among walls, judged by Shapely's distances."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from ra_bringup.bundled import scenario_path
from ra_cbf_safety.bodies import bodies_of
from ra_cbf_safety.faces import find_faces
from ra_cbf_safety.scene import Scene
from ra_cbf_safety.team_filter import TeamFilter
from ra_core import analyze, load_scenario, play
from ra_core.geometry.regions import Polygon
from ra_core.geometry.shapes import Ball, Box, Cylinder
from ra_core.numerics.rows import lift
from ra_core.scenario import Robot, Scenario
from ra_core.scenario.models import IRIS, POINT
from ra_core.scenario.models import TURTLEBOT3_BURGER as BURGER
from ra_lab.robot_game import RobotWorld
from ra_sim.embedded import EmbeddedSimulator


def ragged_room():
    """A round room of 5 cm cells with specks in it, as a map gives."""
    x, y = np.mgrid[-20:20, -20:20].reshape(2, -1)
    free = (np.hypot(x, y) < 19) & ((x % 13 != 6) | (y % 11 != 5))
    floor = shapely.union_all(shapely.box(x, y, x + 1, y + 1)[free])
    outline, *holes = (0.05 * shapely.get_coordinates(ring) for ring in shapely.get_rings(floor))
    return Polygon(outline, holes), ()


FLAT = {
    "ragged": ragged_room(),
    "sharp": (
        Ball((0, 0), 1),
        (Polygon(((0.25, 0), (1, -0.1), (1, 0.1))), Box((-0.4, -0.5), (-0.4, 0.5))),
    ),
}
CITY = (
    Box((-6, -6, -3), (6, 6, 4)),
    (
        Box((1, -3, -3), (4, 3, -1)),
        Box((-4, -4, -3), (-1.5, 0, 9)),
        Box((-3, -2, 1.5), (3, 2, 2)),
        Cylinder((0, 3), 0.4, (-3, 1)),
    ),
)
GAMES = [
    *((model, 0.22, room) for room in FLAT.values() for model in (BURGER, POINT)),
    (IRIS, 0.8, CITY),
    (IRIS, 5.0, CITY),
    (POINT, 2.0, CITY),
]


def among(room, model, speed, *starts):
    robots = tuple(Robot(f"d{k}", tuple(p), speed, model=model) for k, p in enumerate(starts))
    return Scenario(room[0], Ball(starts[0], 0), robots, (), obstacles=room[1])


@pytest.mark.parametrize(("model", "speed", "room"), GAMES)
def test_the_faces_fence_off_every_wall_and_the_first_touches_the_nearest(model, speed, room):
    rng, dimension = np.random.default_rng(0), room[0].dimension
    starts = rng.uniform(*room[0].bounds, (150, dimension))
    starts[::2] = starts[::2].round(1) + 0.025 * (np.arange(dimension) > 0)  # Due south of corners.
    scenario, everyone = among(room, model, speed, *starts), np.ones(len(starts), bool)
    space, still = scenario.arena.space, np.zeros_like(starts)
    scene = Scene(starts, np.zeros(len(starts)), still, still, everyone, ~everyone, still)
    faces = find_faces(space.walls, bodies_of(scenario), scene)

    free, clearances = space.contains(starts), space.clearance(starts)
    reach = model.keep_out + speed / model.barrier_rate
    assert (faces[~free, 0, 3] < 0).all()
    assert faces[free, 0, 3].clip(max=reach) == pytest.approx(
        clearances[free].clip(max=reach), abs=1e-6
    )
    for start, own in zip(starts[free], faces[free], strict=True):
        steps = rng.uniform(-1, 1, (100, dimension)) * reach / np.sqrt(dimension)
        fenced_in = (lift(steps) @ own[:, :3].T < own[:, 3]).all(axis=1)
        assert space.contains(start + steps[fenced_in]).all()


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("model", "speed", "room"), GAMES)
def test_a_robot_that_charges_at_walls_touches_none(model, speed, room, seed):
    scenario = among(room, model, speed, np.zeros(room[0].dimension))
    world, track = RobotWorld(scenario, EmbeddedSimulator(scenario), delay=2 * seed), []
    for direction in np.random.default_rng(seed).normal(size=(12, 1, scenario.dimension)):
        for _ in range(150):
            world.step(1e3 * direction, np.ones(1, bool))
            track.append(world.positions[0])
    track = np.array(track)
    least = scenario.arena.clearance(track).min()
    assert model.body_radius - 1e-5 < least < model.keep_out + 0.1 * speed
    assert scenario.arena.space.sees(track[:-1], track[1:]).all()
    assert world.contacts == ()


@pytest.mark.parametrize("aside", [0.0, 0.6, -0.9])
@pytest.mark.parametrize(("model", "speed"), [(BURGER, 0.22), (IRIS, 0.8)])
def test_a_narrow_door_stalls_no_robot_even_if_it_aims_at_the_frame(drive, model, speed, aside):
    unit, half = model.keep_out * np.ones(model.dimension), 1.15

    def box(low, high):
        return Box(unit * (*low, -9)[: len(unit)], unit * (*high, 9)[: len(unit)])

    room = box((-20, -9), (20, 9)), (box((0, half), (1, 9)), box((0, -9), (1, -half)))
    start, goal = (unit * (x, aside, 0)[: len(unit)] for x in (-4, 19))
    scenario = among(room, model, speed, start)
    track = drive(scenario, [goal], seconds=14 * model.keep_out / speed, delay=1)[:, 0]
    assert track[-1, 0] > 4 * model.keep_out
    assert scenario.arena.clearance(track).min() > model.body_radius


def test_a_wall_of_many_pieces_slows_no_robot_that_runs_beside_it(drive):
    teeth = [(x, 0.002 * (k % 2) - 0.2) for k, x in enumerate(np.linspace(-1, 3, 2000))]
    scenario = among((Polygon([*teeth, (3, 1), (-1, 1)]), ()), BURGER, 0.22, (0, 0))
    assert drive(scenario, [(9, 0)], seconds=5)[-1, 0, 0] > 5 * 0.211 - 0.03


def test_a_robot_just_inside_a_wall_backs_out_and_one_deep_inside_stops(drive):
    room = Box((-9, -9), (9, 9)), (Box((0, -5), (5, 5)),)
    scenario = among(room, BURGER, 0.22, (0.03, 0), (2, 2))
    tracks = drive(scenario, [(9, 9), (9, 9)], seconds=3)
    assert tracks[-1, 0, 0] < -0.05
    assert tracks[:, 0, 0].max() <= 0.03
    assert (tracks[:, 1] == (2, 2)).all()
    still = np.zeros((2, 2))
    commands = TeamFilter(scenario, "defenders")(scenario.starts, (0, 0), still, still, (1, 1))
    assert commands.blocked.tolist() == [False, True]


@pytest.mark.parametrize(("model", "speed", "room"), [GAMES[2], GAMES[4]])
def test_the_embedded_simulator_reports_exactly_the_ticks_in_contact(model, speed, room):
    scenario = among(room, model, speed, np.zeros(model.dimension))
    simulator = EmbeddedSimulator(scenario)
    seen = [simulator.step(np.array([[speed, 0, -speed, 0]])) for _ in range(100)]
    track = np.array([each.positions[0, : model.dimension] for each in seen])
    touching = scenario.arena.space.clearance(track) < model.body_radius
    assert 0 < touching.sum() < len(seen)
    assert [each.contacts for each in seen] == [(("d0", "wall"),) * int(t) for t in touching]
    assert simulator.reset().contacts == ()


def test_the_rim_of_a_convex_domain_is_no_contact():
    scenario = among(FLAT["sharp"], BURGER, 0.22, (0, 0.99))
    assert EmbeddedSimulator(scenario).observe().contacts == ()
    assert EmbeddedSimulator(replace(scenario, obstacles=())).observe().contacts == ()


@pytest.mark.parametrize("name", ["office", "buildings"])
def test_a_bundled_walled_game_keeps_its_promise_within_a_minute_and_touches_nothing(name):
    scenario = replace(load_scenario(scenario_path(name)), time_limit=60)
    result = play(scenario, world=RobotWorld(scenario, EmbeddedSimulator(scenario)))
    assert analyze(replace(scenario, obstacles=())).guaranteed < analyze(scenario).guaranteed
    assert result.guaranteed_at_start > 0
    assert (result.promise_kept, result.active, result.contacts) == (True, [], ())
