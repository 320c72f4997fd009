"""The robots that a scenario can name: their figures, and the gains of their firmware.

The embedded simulator, Gazebo's models, the safety filter and the margins all read them here.
`own_models` derives further ones from a few figures.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

GRAVITY = 9.81

# Seconds between two commands.
TICK = 0.02
# A robot stops once its last command is this many seconds old.
COMMAND_TIMEOUT = 0.08
# The latency of a robot that reports every tick, over a network that takes up to two more.
LATENCY = 0.06


class DifferentialDrive(NamedTuple):
    """Two driven wheels.

    Attributes:
        half_track: From the middle of the axle to a wheel, in m.
        max_rim_speed: A wheel's joint limit, in m/s at its rim.
        rim_acceleration: In m/s².
        max_turn_rate: In rad/s.
        look_ahead: From the axle to the point that follows the velocity target, in m.
        lag: The time constant with which a rim follows its command, in s.
    """

    half_track: float
    max_rim_speed: float
    rim_acceleration: float
    max_turn_rate: float
    look_ahead: float
    lag: float = 0.0


class Holonomic(NamedTuple):
    """A base that moves any way without turning.

    Attributes:
        max_speed: In m/s.
        acceleration: In m/s².
        lag: The time constant with which its velocity follows the command, in s.
    """

    max_speed: float
    acceleration: float
    lag: float


class Quadrotor(NamedTuple):
    """A rigid body on four rotors, under a cascade of proportional controllers.

    Attributes:
        mass: In kg.
        inertia: About the body's axes, in kg m².
        rotors: Each rotor's x and y in m, and its spin: 1 counter-clockwise, -1 clockwise.
        thrust_constant: Thrust over rotor speed squared, in N s².
        moment_constant: Yaw moment over thrust, in m.
        drag_constant: Drag over rotor speed and sideways air speed, in kg.
        max_rotor_speed: In rad/s.
        spin_up: A rotor's time constant when it gains speed, in s.
        spin_down: The same when it loses speed.
        velocity_gain: From velocity error to acceleration, in 1/s.
        max_acceleration: The most that the velocity controller asks for, in m/s².
        tilt_gain: From tilt error to body rate, in 1/s.
        max_tilt_rate: The most that the tilt controller asks for about each axis, in rad/s.
        rate_gain: From body rate error to angular acceleration, in 1/s.
        max_angular_acceleration: The most that the rate controller asks for, in rad/s².
    """

    mass: float
    inertia: tuple[float, float, float]
    rotors: tuple[tuple[float, float, float], ...]
    thrust_constant: float
    moment_constant: float
    drag_constant: float
    max_rotor_speed: float
    spin_up: float
    spin_down: float
    velocity_gain: float
    max_acceleration: float
    tilt_gain: float
    max_tilt_rate: float
    rate_gain: float
    max_angular_acceleration: tuple[float, float, float]


Drive = DifferentialDrive | Holonomic | Quadrotor | None
_KINDS = {DifferentialDrive: "unicycle", Holonomic: "holonomic", Quadrotor: "quadrotor"}


@dataclass(frozen=True)
class RobotModel:
    """A kind of robot. The defaults are those of a point that changes velocity at once.

    Attributes:
        name: As a scenario's `model` key spells it.
        dimension: 2 or 3, or None for a robot that plays in either.
        max_speed: The most that a scenario may ask of it, in m/s.
        safety_radius: Two robots' centres stay the sum of their radii apart, in m.
        body_radius: From the centre to the farthest part of the robot, in m.
        position_noise: The error in its odometry that is allowed for, in m.
        acceleration: How fast it gains and loses speed, in m/s².
        lag: How late it starts to do so, in s.
        barrier_rate: The safety filter lets it close a gap h at this times h, in 1/s. Too high
            a rate for its lag makes it bounce off what it approaches.
        drive: What moves it.
        latency: From a pose's measurement to the end of the last tick that acts on it, in s.
        report_rate: Its poses per second. The wait for the next is part of the latency.
        speed_share: How much of a commanded speed it reaches.
        like: The bundled model that it derives from.
    """

    name: str
    dimension: int | None
    max_speed: float
    safety_radius: float
    body_radius: float = 0.0
    position_noise: float = 0.0
    acceleration: float = math.inf
    lag: float = 0.0
    barrier_rate: float = 6.0
    drive: Drive = None
    latency: float = LATENCY
    report_rate: float = 1 / TICK
    speed_share: float = 1.0
    like: str | None = None

    @property
    def kind(self) -> str:
        """`point`, `unicycle`, `holonomic` or `quadrotor`."""
        return _KINDS.get(type(self.drive), "point")

    @property
    def keep_out(self) -> float:
        """The radius in metres that the safety filter keeps clear of walls and of other such radii.

        It holds the whole body, which on a Burger reaches beyond the safety radius.
        """
        return max(self.safety_radius, self.body_radius) + 2 * self.position_noise

    def braking_distance(self, speed: float) -> float:
        """The metres from the odometry that calls for a stop to the stop: v (τ + δ) + v² / 2a."""
        return speed * (self.lag + self.latency) + speed**2 / (2 * self.acceleration)

    def reached_speed(self, speed: float) -> float:
        """How fast it really goes when told `speed`."""
        most = self.drive.max_rim_speed if isinstance(self.drive, DifferentialDrive) else math.inf
        return min(self.speed_share * speed, most)


# ROBOTIS's firmware for the OpenCR board stops the wheels at 61 rpm, short of the 0.22 m/s on the
# data sheet.
BURGER_DRIVE = DifferentialDrive(
    half_track=0.08,
    max_rim_speed=0.211,
    rim_acceleration=1.0,
    max_turn_rate=2.6375,
    look_ahead=0.05,
)

# The airframe is PX4's Gazebo model. The gains are ours.
IRIS_DRIVE = Quadrotor(
    mass=1.5,
    inertia=(0.029125, 0.029125, 0.055225),
    rotors=((0.13, -0.22, 1.0), (-0.13, 0.20, 1.0), (0.13, 0.22, -1.0), (-0.13, -0.20, -1.0)),
    thrust_constant=5.84e-6,
    moment_constant=0.06,
    drag_constant=1.75e-4,
    max_rotor_speed=1100.0,
    spin_up=0.0125,
    spin_down=0.025,
    velocity_gain=4.0,
    max_acceleration=4.0,
    tilt_gain=12.0,
    max_tilt_rate=3.0,
    rate_gain=36.0,
    max_angular_acceleration=(25.0, 25.0, 3.0),
)

POINT = RobotModel("point", None, math.inf, 0.0)

# Both TurtleBots' bodies are from ROBOTIS's URDF.
TURTLEBOT3_BURGER = RobotModel(
    "turtlebot3_burger",
    dimension=2,
    max_speed=0.22,
    safety_radius=0.1,
    body_radius=0.124,
    position_noise=0.01,
    acceleration=BURGER_DRIVE.rim_acceleration,
    barrier_rate=5.2,
    drive=BURGER_DRIVE,
    latency=0.1,
    report_rate=20.0,
)

TURTLEBOT3_WAFFLE = replace(
    TURTLEBOT3_BURGER,
    name="turtlebot3_waffle",
    max_speed=0.26,
    safety_radius=0.22,
    body_radius=0.238,
    drive=BURGER_DRIVE._replace(
        half_track=0.1435, max_rim_speed=0.266, max_turn_rate=1.85, look_ahead=0.09
    ),
)

# From iRobot's create3_sim, at the speed that it allows without `safety_override: full`.
# The report rate is our estimate.
CREATE3 = RobotModel(
    "create3",
    dimension=2,
    max_speed=0.306,
    safety_radius=0.17,
    body_radius=0.17,
    position_noise=0.01,
    acceleration=0.9,
    barrier_rate=5.2,
    drive=DifferentialDrive(
        half_track=0.1165,
        max_rim_speed=0.306,
        rim_acceleration=0.9,
        max_turn_rate=1.9,
        look_ahead=0.1,
    ),
    latency=0.1,
    report_rate=20.0,
)

IRIS = RobotModel(
    "iris",
    dimension=3,
    max_speed=5.0,
    safety_radius=0.5,
    body_radius=0.384,
    position_noise=0.025,
    acceleration=IRIS_DRIVE.max_acceleration,
    lag=0.2,
    barrier_rate=2.0,
    drive=IRIS_DRIVE,
)

# With PX4's defaults for MPC_XY_VEL_P_ACC and MC_ROLL_P.
IRIS_PX4 = replace(
    IRIS,
    name="iris_px4",
    like="iris",
    lag=0.56,
    barrier_rate=1.7,
    drive=IRIS_DRIVE._replace(velocity_gain=1.8, tilt_gain=6.5),
    latency=0.1,
)

# The airframe is Bitcraze's Gazebo model, and the velocity and tilt gains are its firmware's. Drag,
# rotor lag and the rate loop are our estimates. Crazyswarm2 reports poses at 10 Hz.
CRAZYFLIE = RobotModel(
    "crazyflie",
    dimension=3,
    max_speed=1.0,
    safety_radius=0.1,
    body_radius=0.07,
    position_noise=0.01,
    acceleration=2.5,
    lag=0.25,
    barrier_rate=1.5,
    drive=IRIS_DRIVE._replace(
        mass=0.0282,
        inertia=(1.66e-5, 1.67e-5, 2.93e-5),
        rotors=tuple((0.031 * x, 0.031 * y, -x * y) for x in (1.0, -1.0) for y in (-x, x)),
        thrust_constant=1.28192e-8,
        moment_constant=0.00596,
        drag_constant=1.1e-6,
        max_rotor_speed=2618.0,
        velocity_gain=4.3,
        max_acceleration=2.5,
        tilt_gain=6.0,
    ),
    latency=0.14,
    report_rate=10.0,
)

MODELS = {
    model.name: model
    for model in (POINT, TURTLEBOT3_BURGER, TURTLEBOT3_WAFFLE, CREATE3, IRIS, IRIS_PX4, CRAZYFLIE)
}
