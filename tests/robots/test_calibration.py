"""Calibration on simulated robots whose figures are known, and on ones that misbehave."""

from collections import deque

import numpy as np
import pytest

from ra_core import Scenario
from ra_core.errors import InputError, RunError
from ra_core.scenario.models import CRAZYFLIE, CREATE3, POINT
from ra_core.scenario.own_models import model_like, new_model
from ra_lab.calibration import Steps, default_reach, measured_entry
from ra_sim.simulator import open_simulator

BASE = new_model("base", "holonomic", max_speed=0.4, safety_radius=0.2)


@pytest.fixture
def calibrate(arena):
    """Drive a robot of the `real` model, believed to be a `guess`. Its track is left in `track`."""

    def run(real, guess, delay=0, every=1, wiring=lambda twist: twist, reach=None, **faults):
        def scenario(model):
            return arena([(model, (0, 0, 0)[: model.dimension or 2], 2.9)])

        robot, simulator = (
            scenario(guess).robots[0],
            open_simulator("embedded", scenario(real), **faults),
        )
        run.reach, run.track = reach or default_reach(robot), []
        steps, in_flight = (
            Steps(robot, len(robot.position), run.reach),
            deque([np.zeros(4)] * delay),
        )
        while not steps.done:
            seen = simulator.observe()
            if len(run.track) % every == 0:
                twist = np.array(steps(seen.time, seen.positions[0], seen.headings[0]))
            run.track.append(seen.positions[0])
            in_flight.append(wiring(twist))
            simulator.step(in_flight.popleft()[None])
        return measured_entry(steps)

    return run


def test_the_figures_of_a_slow_and_late_unicycle_are_found(calibrate):
    real = model_like(
        "real", CREATE3, acceleration=0.5, lag=0.15, max_turn_rate=1.2, speed_share=0.9
    )
    entry = calibrate(real, CREATE3, delay=4, every=5)
    assert (entry["like"], entry["report_rate"]) == ("create3", 10)
    assert entry["speed_share"] == pytest.approx(0.9, abs=0.01)
    assert entry["acceleration"] == pytest.approx(0.5, rel=0.1)
    assert entry["lag"] == pytest.approx(0.15, abs=0.02)
    assert entry["latency"] == pytest.approx(0.08 + 0.1 + 0.04, abs=0.02)


def test_a_noisy_quadrotor_stays_in_reach_and_gets_an_entry_that_covers_its_braking(
    calibrate, arena
):
    entry = calibrate(CRAZYFLIE, CRAZYFLIE, every=5, noise=True)
    track = np.array(calibrate.track)
    assert np.linalg.norm(track, axis=1).max() < calibrate.reach
    assert track[:, 2].min() > -0.15
    scenario = arena([(CRAZYFLIE, (0, 0, 0))])
    file = scenario.to_dict() | {"models": {"crazyflie": entry}}
    measured = Scenario.from_dict(file).defenders[0].model
    assert 0.9 < measured.braking_distance(1) / CRAZYFLIE.braking_distance(1) < 1.5


@pytest.mark.parametrize(
    ("model", "wiring", "cause"),
    [
        (BASE, lambda twist: 0 * twist, "stuck, not armed"),
        (BASE, lambda twist: twist * (1, -1, 1, 1), "astray .* left"),
        (BASE, lambda twist: twist[[1, 0, 2, 3]], "astray .* forward"),
        (BASE, lambda twist: np.add(twist, (0.1, 0, 0, 0)), "does not come to rest"),
        (BASE, lambda twist: twist * 1.3, "1.3 times as fast"),
        (CREATE3, lambda twist: twist * (1, 1, 1, -1), "turns the wrong way"),
        (CREATE3, lambda twist: twist.clip(0), "stuck"),
    ],
)
def test_a_miswired_robot_is_named_while_it_is_still_within_reach(calibrate, model, wiring, cause):
    with pytest.raises(RunError, match=f"d0 .*{cause}"):
        calibrate(model_like("real", model, max_speed=1), model, wiring=wiring)
    assert np.linalg.norm(calibrate.track, axis=1).max() < calibrate.reach


def test_no_entry_is_printed_from_steps_too_short_to_show_the_speed(calibrate):
    with pytest.raises(RunError, match="raise --reach"):
        calibrate(model_like("real", BASE, acceleration=0.3), BASE, reach=0.4)


def test_a_point_is_refused(calibrate):
    with pytest.raises(InputError, match="d0 is a point"):
        calibrate(BASE, POINT)
