"""The embedded robots against closed forms."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from ra_core.errors import InputError
from ra_core.scenario.models import GRAVITY, IRIS, POINT
from ra_core.scenario.models import TURTLEBOT3_BURGER as BURGER
from ra_sim.simulator import no_commands, open_simulator


@pytest.fixture
def alone(arena):
    return lambda model, heading=0.0: open_simulator(
        "embedded", arena([(model, (0, 0, 0)[: model.dimension or 3], heading)])
    )


def hold(simulator, twist, seconds):
    twists = np.array([twist], float)
    return [simulator.step(twists) for _ in range(round(seconds / simulator.time_step))][-1]


def test_a_point_obeys_at_once_in_its_own_frame(alone):
    end = hold(alone(POINT, np.pi / 2), [1, 0, 2, 0], 1)
    assert end.positions[0] == pytest.approx([0, 1, 2])
    assert end.time == pytest.approx(1)


def test_wheels_gain_speed_no_faster_than_their_limit(alone):
    burger = alone(BURGER)
    assert hold(burger, [0.22, 0, 0, 0], 0.1).velocities[0, 0] == pytest.approx(0.1)
    travel = hold(burger, [0.22, 0, 0, 0], 0.9).positions[0, 0]
    assert travel == pytest.approx(0.211 - 0.211**2 / 2, abs=1e-3)


def test_a_twist_beyond_the_wheels_keeps_its_curvature(alone):
    burger = alone(BURGER)
    start = hold(burger, [1, 0.5, 0.5, 5], 1)
    speed, turn_rate = np.linalg.norm(start.velocities), start.angular_velocities[0, 2]
    assert speed + 0.08 * turn_rate == pytest.approx(0.211)
    end = hold(burger, [1, 0.5, 0.5, 5], 2)
    chord = np.linalg.norm(end.positions - start.positions)
    assert chord == pytest.approx(2 * 0.2 * np.sin(turn_rate), abs=1e-4)


def test_a_quadrotor_hovers_where_it_starts(alone):
    assert hold(alone(IRIS, 1.0), [0, 0, 0, 0], 5).positions[0] == pytest.approx(0, abs=1e-9)


def test_a_quadrotor_must_tilt_before_it_moves(alone):
    early = hold(alone(IRIS), [0.8, 0, 0, 0], 0.1)
    assert Rotation.from_quat(early.orientations[0]).as_euler("xyz")[1] > 0.05
    assert 0 < early.velocities[0, 0] < 0.05


def test_a_cruising_quadrotor_leans_into_its_rotor_drag(alone):
    end = hold(alone(IRIS, np.pi / 2), [0.8, 0, 0, 0], 3)
    assert end.velocities[0] == pytest.approx([0, 0.8, 0], abs=0.005)
    drag = 4 * 1.75e-4 * np.sqrt(1.5 * GRAVITY / 4 / 5.84e-6) * 0.8
    _, pitch, yaw = Rotation.from_quat(end.orientations[0]).as_euler("xyz")
    assert pitch == pytest.approx(np.arctan(drag / (1.5 * GRAVITY)), rel=0.02)
    assert end.headings[0] == pytest.approx(yaw)


def test_a_quadrotor_follows_a_yaw_rate(alone):
    end = hold(alone(IRIS), [0, 0, 0, 0.5], 2)
    assert end.angular_velocities[0] == pytest.approx([0, 0, 0.5], abs=1e-3)


@pytest.mark.parametrize(
    ("model", "speed", "seconds"), [(POINT, 1, 0.1), (BURGER, 0.211, 0.3), (IRIS, 0.8, 0.66)]
)
def test_a_robot_stops_when_its_commands_stop(alone, model, speed, seconds):
    simulator = alone(model)
    hold(simulator, [speed, 0, 0, 0], 2)
    assert hold(simulator, no_commands(1)[0], 0.04).velocities[0, 0] == pytest.approx(speed, 0.01)
    end = hold(simulator, no_commands(1)[0], seconds - 0.04)
    assert np.linalg.norm(end.velocities) < 0.05 * speed


@pytest.mark.parametrize(("model", "speed"), [(BURGER, 0.211), (IRIS, 0.8), (IRIS, 2), (IRIS, 5)])
def test_the_braking_distance_is_neither_understated_nor_wasteful(alone, model, speed):
    simulator = alone(model)
    start = hold(simulator, [speed, 0, 0, 0], 4).positions[0, 0]
    hold(simulator, [speed, 0, 0, 0], model.latency)
    distance = hold(simulator, [0, 0, 0, 0], 4).positions[0, 0] - start
    assert 0.9 < distance / model.braking_distance(speed) <= 1


def test_a_reset_forgets_the_last_command(alone):
    simulator = alone(BURGER)
    hold(simulator, [0.2, 0, 0, 1], 1)
    assert simulator.reset().time == 0
    assert not simulator.step(no_commands(1)).positions.any()


def test_an_unknown_simulator_is_refused_by_name(arena):
    with pytest.raises(InputError, match="'webots'"):
        open_simulator("webots", arena([(POINT, (0, 0))]))
