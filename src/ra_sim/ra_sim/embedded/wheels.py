"""A differential drive whose wheels do not slip."""

from ra_core.numerics.arrays import Floats, Indices
from ra_core.numerics.jit import compiled, inlined
from ra_core.scenario.models import DifferentialDrive
from ra_sim.embedded.state import MOTORS, following, move, to_world

LEFT, RIGHT = MOTORS, MOTORS + 1
STEP = 0.002


@compiled
def roll(
    drive: DifferentialDrive, states: Floats, twists: Floats, robots: Indices, duration: float
) -> None:
    """Advance the rows `robots` of `states` by `duration` seconds.

    Each rim slews towards v ∓ b ω, where b is the half track. If either target is beyond the
    joint limit both are scaled down, which keeps the curvature of the path.
    """
    steps = max(1, round(duration / STEP))
    step = duration / steps
    gain, most = following(drive.lag, step), drive.rim_acceleration * step
    for robot in robots:
        state = states[robot]
        forward, turn = twists[robot, 0], twists[robot, 3] * drive.half_track
        share = drive.max_rim_speed / max(abs(forward) + abs(turn), drive.max_rim_speed)
        for _ in range(steps):
            state[LEFT] = _slew(state[LEFT], share * (forward - turn), gain, most)
            state[RIGHT] = _slew(state[RIGHT], share * (forward + turn), gain, most)
            speed = (state[RIGHT] + state[LEFT]) / 2
            turn_rate = (state[RIGHT] - state[LEFT]) / (2 * drive.half_track)
            move(state, to_world(state, (speed, 0.0, 0.0)), (0.0, 0.0, turn_rate), step)


@inlined
def _slew(value: float, target: float, gain: float, most: float) -> float:
    return value + min(max(gain * (target - value), -most), most)
