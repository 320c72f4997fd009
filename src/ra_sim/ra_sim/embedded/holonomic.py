"""A base that moves any way without turning, such as one on mecanum wheels."""

from ra_core.numerics.arrays import Floats, Indices
from ra_core.numerics.jit import compiled, inlined
from ra_core.numerics.vectors import Vector, add, load, norm, scale, subtract
from ra_core.scenario.models import Holonomic
from ra_sim.embedded.state import VELOCITY, commanded_velocity, following, move

STEP = 0.002


@compiled
def slide(
    drive: Holonomic, states: Floats, twists: Floats, robots: Indices, duration: float
) -> None:
    """Advance the rows `robots` of `states` by `duration` seconds."""
    steps = max(1, round(duration / STEP))
    step = duration / steps
    gain, most = following(drive.lag, step), drive.acceleration * step
    for robot in robots:
        state, twist = states[robot], twists[robot]
        for _ in range(steps):
            target = _at_most(commanded_velocity(state, twist), drive.max_speed)
            velocity = load(state, VELOCITY)
            change = _at_most(scale(gain, subtract(target, velocity)), most)
            move(state, add(velocity, change), (0.0, 0.0, twist[3]), step)


@inlined
def _at_most(vector: Vector, length: float) -> Vector:
    return scale(length / norm(vector), vector) if norm(vector) > length else vector
