"""Bundled models and those of a scenario: their file format, and that their figures are true."""

import numpy as np
import pytest
import yaml
from scipy.spatial.distance import pdist

from ra_core import Box, Scenario, ScenarioError, play
from ra_core.rules.robot_margins import robot_margins
from ra_core.scenario.file.writer import scenario_text
from ra_core.scenario.models import CRAZYFLIE, CREATE3, IRIS, MODELS
from ra_core.scenario.own_models import model_like, new_model
from ra_lab.robot_game import RobotWorld
from ra_sim.simulator import open_simulator

OWN = [
    new_model("plain", "unicycle", max_speed=0.3, safety_radius=0.18),
    new_model("rover", "unicycle", max_speed=1.5, safety_radius=0.5, lag=0.3, max_turn_rate=1.5),
    new_model("mecanum", "holonomic", max_speed=1, safety_radius=0.3, latency=0.2, report_rate=10),
    new_model("racer", "quadrotor", max_speed=3, safety_radius=0.2, lag=0.1, acceleration=8),
    new_model("lifter", "quadrotor", max_speed=2, safety_radius=1, lag=1, acceleration=1.5),
    model_like("guarded", CRAZYFLIE, body_radius=0.1, lag=0.3),
    model_like("quick", CREATE3, max_speed=0.46),
]
ALL = [*(model for model in MODELS.values() if model.drive), *OWN]
each_model = pytest.mark.parametrize("model", ALL, ids=lambda model: model.name)


def duel(models, ours, theirs=None, dimension=2, speeds=(0.2, 0.2)):
    def at(x):
        return [x, 0, 0][:dimension]

    defender = {"name": "d", "position": at(0), "max_speed": speeds[0], "capture_radius": 3}
    attacker = {"name": "a", "position": at(8), "max_speed": speeds[1]}
    return Scenario.from_dict(
        {
            "domain": {"box": {"min": [-9] * dimension, "max": [9] * dimension}},
            "target": {"ball": {"center": at(-5), "radius": 1}},
            "models": models,
            "defenders": [defender | {"model": ours}],
            "attackers": [attacker | {"model": theirs or ours}],
        }
    )


def test_like_inherits_the_rest():
    entry = {"like": "iris", "safety_radius": 0.8, "latency": 0.15}
    heavy = duel({"Heavy": entry}, "heavy", dimension=3).defenders[0].model
    assert (heavy.kind, heavy.drive, heavy.lag) == ("quadrotor", IRIS.drive, IRIS.lag)
    assert heavy.keep_out == pytest.approx(0.85)
    assert heavy.braking_distance(1) - IRIS.braking_distance(1) == pytest.approx(0.09)


@pytest.mark.parametrize(
    ("models", "dimension"),
    [
        ({"a": {"kind": "unicycle", "max_speed": 0.3, "safety_radius": 0.18}}, 2),
        ({"a": {"kind": "holonomic", "max_speed": 1, "safety_radius": 0.2, "latency": 0}}, 3),
        ({"b": {"like": "create3", "lag": 0.2}, "a": {"like": "b", "report_rate": 5}}, 2),
        ({"b": {"like": "crazyflie", "latency": 0.04}, "a": {"like": "b", "lag": 0.4}}, 3),
        ({"a": {"like": "point", "safety_radius": 0.1}}, 2),
        ({"a": {"like": "iris_px4"}, "iris_px4": {"like": "iris_px4", "lag": 1}}, 3),
    ],
)
def test_own_models_survive_being_written_down(models, dimension):
    scenario = duel(models, *[[*models][end] for end in (0, -1)], dimension)
    assert Scenario.from_dict(scenario.to_dict()) == scenario
    assert Scenario.from_dict(yaml.safe_load(scenario_text(scenario))) == scenario


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"max_speed": 1}, "models.mine: needs a kind"),
        ({"kind": "boat"}, "unknown kind 'boat'"),
        ({"kind": "unicycle", "max_speed": 1}, "mine.safety_radius: .* needs this"),
        ({"like": "mine"}, "mine.like: unknown model"),
        ({"like": "irs"}, "did you mean .iris"),
        ({"like": "iris", "kind": "unicycle"}, "iris is a quadrotor"),
        ({"like": "iris", "max_turn_rate": 1}, "only a unicycle"),
        ({"like": "iris", "lag": 0}, "at least 0.1"),
        ({"like": "create3", "latency": 80}, "at most 5"),
        ({"like": "create3", "max_speed": 0.1}, "above the limit of d's model, mine"),
        ({"like": "iris"}, "mine moves in 3D"),
    ],
)
def test_a_wrong_model_is_refused_with_its_cause(entry, message):
    with pytest.raises(ScenarioError, match=message):
        duel({"mine": entry}, "mine")


@each_model
@pytest.mark.parametrize("share", [0.3, 1.0])
def test_a_model_reaches_its_speed_and_stops_within_the_distance_allowed(arena, model, share):
    scenario = arena([(model, (0, 0, 0)[: model.dimension or 2])])
    top, simulator = scenario.robots[0].max_speed, open_simulator("embedded", scenario)
    told = np.array([[share * top, 0, 0, 0]])
    cruising = [simulator.step(told) for _ in range(400)][-1]
    speed = cruising.velocities[0, 0]
    assert speed == pytest.approx(model.reached_speed(share * top), rel=0.03)
    farthest = max(simulator.step(0 * told).positions[0, 0] for _ in range(400))
    allowed = speed * (model.lag + top / (2 * model.acceleration))  # as the filter reckons
    assert 0.25 < (farthest - cruising.positions[0, 0]) / allowed <= 1.01


@each_model
def test_a_crowd_with_all_its_models_faults_swaps_places_and_never_touches(arena, model):
    angles, dimension = np.arange(4) * np.pi / 2 + 0.1, model.dimension or 2
    starts = 5 * model.keep_out * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    starts, half = starts[:, :dimension], 6 * model.keep_out * np.ones(dimension)
    scenario = arena([(model, start) for start in starts], domain=Box(-half, half))
    world = RobotWorld(scenario, open_simulator("embedded", scenario, noise=True, wind=0.3))
    speed, radius = scenario.robots[0].max_speed, max(model.body_radius, model.safety_radius)
    while (np.linalg.norm(world.true_positions + starts, axis=1) > model.keep_out).any():
        world.step(speed / model.keep_out * (-1.1 * starts - world.positions), np.ones(4, bool))
        assert pdist(world.true_positions).min() > 2 * radius
        assert scenario.domain.depth(world.true_positions).min() > model.body_radius
        assert world.time < 20 + 30 * model.keep_out / speed


@pytest.mark.parametrize("noise", [False, True])
def test_crazyflies_play_in_a_small_cage(noise):
    fly = {"max_speed": 0.5, "model": "crazyflie"}
    scenario = Scenario.from_dict(
        {
            "domain": {"box": {"min": [-1.5, -1.5, 0], "max": [1.5, 1.5, 2]}},
            "target": {"ball": {"center": [0, 1.2, 1], "radius": 0.2}},
            "defenders": [{"name": "d", "position": [-0.4, 0.6, 1], "capture_radius": 0.5, **fly}],
            "attackers": [{"name": "a", "position": [0, -1, 1], **fly}],
        }
    )
    simulator = open_simulator("embedded", scenario, noise=noise)
    result = play(scenario, world=RobotWorld(scenario, simulator))
    assert result.captured == ["a"]
    assert result.min_separation > 2 * CRAZYFLIE.safety_radius


def test_a_burger_told_more_than_its_firmware_allows_pays_only_against_robots_that_keep_up():
    def reserve(theirs, speeds):
        scenario = duel({}, "turtlebot3_burger", theirs, speeds=speeds)
        return robot_margins(scenario).reserve[0], len(scenario.warnings)

    assert reserve(None, (0.22, 0.22)) == pytest.approx(reserve(None, (0.211, 0.211)), abs=0.005)
    assert reserve("point", (0.22, 0.22)) > (3, 0)
    (honest, quiet), (hopeful, warned) = (reserve("point", (v, 0.2)) for v in (0.211, 0.22))
    assert hopeful - honest == pytest.approx(0.009 / 0.22 * 18 * np.sqrt(2), abs=0.01)
    assert (quiet, warned) == (0, 1)


def test_reports_are_as_slow_as_wrong_and_commands_as_late_as_the_model_says(arena):
    model = new_model("m", "holonomic", max_speed=1, safety_radius=1, latency=0.2, report_rate=10)
    simulator = open_simulator("embedded", arena([(model, (0, 0))]), noise=True, seed=3)

    def run(twist):
        simulator.reset()
        seen = [(simulator.step(np.array([twist])), simulator.truth()) for _ in range(500)]
        return np.array([[(o.positions[0], o.velocities[0]) for o in both] for both in seen])

    still, moving = run([0.0, 0, 0, 0]), run([0.1, 0, 0, 0])
    assert np.flatnonzero(moving[:, 1, 1, 0])[0] == 5
    fresh = np.flatnonzero(np.diff(still[:, 0, 1, 0])) + 1
    assert set(np.diff(fresh)) == {5}
    assert np.linalg.norm(still[fresh, 0, 0], axis=1).max() == pytest.approx(model.position_noise)
    assert (run([0.0, 0, 0, 0]) == still).all()


def test_wind_moves_a_hovering_quadrotor_by_seed_and_no_wheels(arena):
    def drift(model, seed):
        scenario = arena([(model, (0, 0, 0)[: model.dimension])])
        simulator = open_simulator("embedded", scenario, wind=2.0, seed=seed)
        return max(np.abs(simulator.step(np.zeros((1, 4))).positions).max() for _ in range(500))

    assert 0.05 < drift(IRIS, 0) < 1
    assert drift(IRIS, 0) == drift(IRIS, 0) != drift(IRIS, 1)
    assert drift(CREATE3, 0) == 0
