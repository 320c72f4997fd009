"""Where each quantity lies in a robot's row of the state, and how a robot is turned."""

import math

from ra_core.numerics.arrays import Floats
from ra_core.numerics.jit import inlined
from ra_core.numerics.vectors import Vector, add, add_scaled, cross, dot, load, scale, store

# As in `Observation`, and then the speeds of up to four wheels or rotors.
POSITION, ORIENTATION, VELOCITY, ANGULAR_VELOCITY, MOTORS, WIDTH = 0, 3, 7, 10, 13, 17


@inlined
def to_world(state: Floats, vector: Vector) -> Vector:
    """A vector of the body frame in the world frame."""
    return _rotate(load(state, ORIENTATION), state[ORIENTATION + 3], vector)


@inlined
def to_body(state: Floats, vector: Vector) -> Vector:
    """A vector of the world frame in the body frame."""
    return _rotate(load(state, ORIENTATION), -state[ORIENTATION + 3], vector)


@inlined
def commanded_velocity(state: Floats, twist: Floats) -> Vector:
    """A twist's linear part in the world frame. Only the robot's yaw turns it, not its tilt."""
    x, y, _ = to_world(state, (1.0, 0.0, 0.0))
    cos, sin = x / math.hypot(x, y), y / math.hypot(x, y)
    return cos * twist[0] - sin * twist[1], sin * twist[0] + cos * twist[1], twist[2]


@inlined
def move(state: Floats, velocity: Vector, angular_velocity: Vector, duration: float) -> None:
    """Take on these velocities and hold them for a short time."""
    store(state, VELOCITY, velocity)
    store(state, ANGULAR_VELOCITY, angular_velocity)
    store(state, POSITION, add_scaled(load(state, POSITION), duration, velocity))

    axis, real = load(state, ORIENTATION), state[ORIENTATION + 3]
    turn = scale(duration / 2, angular_velocity)
    x, y, z = add(add_scaled(axis, real, turn), cross(axis, turn))
    w = real - dot(axis, turn)
    length = math.sqrt(x * x + y * y + z * z + w * w)
    store(state, ORIENTATION, (x / length, y / length, z / length))
    state[ORIENTATION + 3] = w / length


@inlined
def following(lag: float, step: float) -> float:
    """The share of an error that a first-order lag makes good in one step."""
    return -math.expm1(-step / lag) if lag > 0 else 1.0


@inlined
def _rotate(axis: Vector, real: float, vector: Vector) -> Vector:
    twice = scale(2.0, cross(axis, vector))
    return add(add_scaled(vector, real, twice), cross(axis, twice))
