"""A point, which takes any velocity at once."""

from ra_core.numerics.arrays import Floats, Indices
from ra_core.numerics.jit import compiled
from ra_sim.embedded.state import commanded_velocity, move


@compiled
def glide(states: Floats, twists: Floats, robots: Indices, duration: float) -> None:
    """Advance the rows `robots` of `states` by `duration` seconds."""
    for robot in robots:
        state, twist = states[robot], twists[robot]
        move(state, commanded_velocity(state, twist), (0.0, 0.0, twist[3]), duration)
