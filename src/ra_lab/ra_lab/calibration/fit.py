"""From the steps that a robot took to its figures.

Each step is explained by a dead time, then a first-order lag whose acceleration is limited, towards
a share of the commanded speed. A model gets the worst of its robot's axes.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from ra_core.errors import RunError
from ra_core.numerics.arrays import Floats
from ra_core.scenario.models import LATENCY, TICK, DifferentialDrive
from ra_core.scenario.own_models import QUADROTOR_LEAST_LAG, QUADROTOR_MOST_ACCELERATION, entry_of
from ra_lab.calibration.steps import YAW, Step, Steps

_GRID = 0.005
# No robot is credited with reaching its speed sooner, in seconds.
_QUICKEST = 0.05
# A share this near to 1 is taken for 1.
_ROUGHLY = 0.02
_TOO_FAST = 1.15


class Response(NamedTuple):
    """In seconds but for the share. `ramp` is the commanded speed over the acceleration."""

    dead_time: float
    lag: float
    ramp: float
    share: float


def measured_entry(steps: Steps) -> dict[str, Any]:
    """The robot's entry in `models`, once its steps are done. Its size stays as it was given.

    Raises:
        RunError: No model describes it.
    """
    robot, model = steps.robot, steps.robot.model
    by_axis = {step.axis: [s for s in steps.taken if s.axis == step.axis] for step in steps.taken}
    turns = by_axis.pop(YAW, None)
    responses = [fit(each) for each in by_axis.values()]
    share = min(each.share for each in responses)
    _check(steps, responses)
    acceleration = robot.max_speed / max(each.ramp for each in responses)
    entry = {key: value for key, value in entry_of(model).items() if key in ("kind", "like")}
    wheels = {}
    if turns and isinstance(model.drive, DifferentialDrive):
        turn, rate, half_track = fit(turns), abs(turns[0].speed), model.drive.half_track
        responses.append(turn)
        acceleration = min(acceleration, half_track * rate / turn.ramp)
        wheels = {"wheel_separation": 2 * half_track, "max_turn_rate": _down(turn.share * rate)}

    dead_time = max(each.dead_time for each in responses)
    lag = max(each.dead_time + each.lag for each in responses) - dead_time
    if model.kind == "quadrotor":
        lag = max(lag, QUADROTOR_LEAST_LAG)
        acceleration = min(acceleration, QUADROTOR_MOST_ACCELERATION)
    # What a fit misses, such as an overshoot, must not be missing from the braking distance.
    speed = robot.max_speed * min(share, 1.0)
    coasted = max(_coasting(step) for each in by_axis.values() for step in each) - 2 * steps.scatter
    lag = max(lag, coasted / speed - dead_time - speed / (2 * acceleration))
    wait = max(float(np.quantile(steps.gaps, 0.99)), TICK)
    return entry | {
        "max_speed": robot.max_speed,
        "safety_radius": model.safety_radius,
        "body_radius": model.body_radius,
        **wheels,
        "speed_share": 1.0 if share > 1 - _ROUGHLY else _down(share),
        "acceleration": _down(acceleration),
        "lag": _up(lag),
        # The game's own nodes take their time too, which these steps did not pass through.
        "latency": _up(dead_time + wait + LATENCY - TICK),
        "report_rate": float(f"{1 / np.mean(steps.gaps):.3g}"),
        # A robot's own poses show their scatter, but not their bias. The filter keeps twice
        # this clear, which must also hold the skid of a quarter turn.
        "position_noise": max(
            _up(1.5 * steps.scatter + steps.skid * math.pi / 4), model.position_noise
        ),
    }


def fit(steps: list[Step]) -> Response:
    """The response that best explains these steps along one axis."""

    def misses(figures: Floats) -> Floats:
        each = (s.travel / s.speed - travel(Response(*figures), s.duration, s.times) for s in steps)
        return np.concatenate([miss - miss.mean() for miss in each])

    bounds = [0, 0, _QUICKEST, 0.1], [3, 5, 10, 5]
    guesses = [0.05, 0.02, 0.5, 1], [0.05, 0.4, 0.2, 1]
    fits = [least_squares(misses, guess, bounds=bounds, diff_step=1e-3) for guess in guesses]
    best = Response(*min(fits, key=lambda each: each.cost).x.tolist())
    # A limit that was never reached is at least what the lag asked for.
    return best._replace(ramp=max(best.ramp, best.lag / best.share))


def travel(response: Response, duration: float, times: Floats) -> Floats:
    """How far a robot has come at these times, when told a speed of 1 for `duration` seconds."""
    gain = -math.expm1(-_GRID / max(response.lag, 1e-6))
    most, speed, speeds = _GRID / response.ramp, 0.0, [0.0]
    for tick in range(math.ceil(times[-1] / _GRID)):
        wanted = response.share * min(max(duration / _GRID - tick, 0.0), 1.0)
        speed += min(max(gain * (wanted - speed), -most), most)
        speeds.append(speed)
    grid = response.dead_time + _GRID * np.arange(len(speeds))
    return np.asarray(np.interp(times, grid, _GRID * np.cumsum(speeds)))


def _check(steps: Steps, responses: list[Response]) -> None:
    name, fastest = steps.robot.name, max(each.share for each in responses)
    shortest = min(step.duration for step in steps.taken)
    if shortest < max(max(each.ramp * each.share, 2 * each.lag) for each in responses):
        raise RunError(f"{name} had no room to reach its speed: raise --reach, or lower max_speed")
    if fastest > _TOO_FAST:
        raise RunError(f"{name} goes {fastest:.2g} times as fast as it is told: check the units")


def _coasting(step: Step) -> float:
    """How far the robot went on after it was told to stop."""
    onward = math.copysign(1, step.speed) * step.travel
    return float(onward.max() - np.interp(step.duration, step.times, onward))


def _up(value: float) -> float:
    return math.ceil(round(value * 1000, 6)) / 1000


def _down(value: float) -> float:
    return math.floor(round(value * 1000, 6)) / 1000
