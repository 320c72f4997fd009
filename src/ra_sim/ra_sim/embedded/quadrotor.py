"""A rigid body on four lagging rotors, and the firmware that flies it at a commanded velocity."""

import math

import numpy as np

from ra_core.numerics.arrays import Floats, Indices
from ra_core.numerics.jit import compiled, inlined
from ra_core.numerics.vectors import (
    ZERO,
    Vector,
    add,
    add_scaled,
    cross,
    dot,
    load,
    multiply,
    norm,
    scale,
    subtract,
)
from ra_core.scenario.models import GRAVITY, Quadrotor
from ra_sim.embedded.state import (
    ANGULAR_VELOCITY,
    MOTORS,
    VELOCITY,
    commanded_velocity,
    following,
    move,
    to_body,
    to_world,
)

UP = (0.0, 0.0, 1.0)
STEP = 0.002


def mixer(drive: Quadrotor) -> Floats:
    """The matrix (4, 4) from total thrust and the three torques to each rotor's thrust."""
    x, y, spin = np.transpose(drive.rotors)
    return np.linalg.inv([np.ones(4), y, -x, -spin * drive.moment_constant]).astype(float)


def hover_speeds(drive: Quadrotor) -> Floats:
    """The rotor speeds (4,) that carry the weight, in rad/s."""
    return np.sqrt(mixer(drive)[:, 0] * drive.mass * GRAVITY / drive.thrust_constant)


@compiled
def fly(
    drive: Quadrotor, mix: Floats, states: Floats, twists: Floats, robots: Indices, duration: float
) -> None:
    """Advance the rows `robots` of `states` by `duration` seconds. `mix` is the `mixer`."""
    steps = max(1, round(duration / STEP))
    step = duration / steps
    gaining, losing = following(drive.spin_up, step), following(drive.spin_down, step)
    for robot in robots:
        state, twist = states[robot], twists[robot]
        for _ in range(steps):
            force = _wanted_force(drive, state, commanded_velocity(state, twist))
            torque = _wanted_torque(drive, state, force, twist[3])
            for rotor in range(4):
                thrust = mix[rotor, 0] * force[2] + dot(load(mix[rotor], 1), torque)
                speed = math.sqrt(max(thrust, 0.0) / drive.thrust_constant)
                error = min(speed, drive.max_rotor_speed) - state[MOTORS + rotor]
                state[MOTORS + rotor] += error * (gaining if error > 0 else losing)
            _rigid_body_step(drive, state, step)


@inlined
def _wanted_force(drive: Quadrotor, state: Floats, target: Vector) -> Vector:
    """The velocity controller: m (k (v* - v) + g) plus the drag at hover, in the body frame."""
    velocity = load(state, VELOCITY)
    wanted = scale(drive.velocity_gain, subtract(target, velocity))
    wanted = scale(drive.max_acceleration / max(norm(wanted), drive.max_acceleration), wanted)
    force = scale(drive.mass, add_scaled(wanted, GRAVITY, UP))
    hover = math.sqrt(drive.mass * GRAVITY / (4 * drive.thrust_constant))
    drag = scale(4 * hover * drive.drag_constant, (velocity[0], velocity[1], 0.0))
    return to_body(state, add(force, drag))


@inlined
def _wanted_torque(drive: Quadrotor, state: Floats, force: Vector, yaw_rate: float) -> Vector:
    """The attitude controller, which tilts the rotors' axis towards `force`."""
    roll, pitch, _ = scale(drive.tilt_gain / norm(force), cross(UP, force))
    rates = _clip(roll, drive.max_tilt_rate), _clip(pitch, drive.max_tilt_rate), yaw_rate
    x, y, z = scale(drive.rate_gain, subtract(rates, load(state, ANGULAR_VELOCITY)))
    most = drive.max_angular_acceleration
    return multiply(drive.inertia, (_clip(x, most[0]), _clip(y, most[1]), _clip(z, most[2])))


@inlined
def _rigid_body_step(drive: Quadrotor, state: Floats, step: float) -> None:
    """Newton's and Euler's equations, by the semi-implicit Euler method."""
    velocity, rates = load(state, VELOCITY), load(state, ANGULAR_VELOCITY)
    forward, left, _ = to_body(state, velocity)
    force, torque = ZERO, cross(multiply(drive.inertia, rates), rates)
    for rotor in range(4):
        x, y, spin = drive.rotors[rotor]
        speed = state[MOTORS + rotor]
        thrust, drag = drive.thrust_constant * speed**2, drive.drag_constant * speed
        force = add(force, (-drag * forward, -drag * left, thrust))
        torque = add_scaled(torque, thrust, (y, -x, -spin * drive.moment_constant))

    acceleration = add_scaled(scale(-GRAVITY, UP), 1 / drive.mass, to_world(state, force))
    inertia = drive.inertia
    spin_up = torque[0] / inertia[0], torque[1] / inertia[1], torque[2] / inertia[2]
    move(state, add_scaled(velocity, step, acceleration), add_scaled(rates, step, spin_up), step)


@inlined
def _clip(value: float, most: float) -> float:
    return min(max(value, -most), most)
