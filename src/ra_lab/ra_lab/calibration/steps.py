"""The steps that a robot is driven through, and the guards on them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ra_core.errors import InputError, RunError
from ra_core.numerics.arrays import Floats
from ra_core.scenario import Robot
from ra_core.scenario.models import DifferentialDrive

FORWARD, LEFT, UP, YAW = range(4)
Twist = tuple[float, ...]

_AXES = "forward", "left", "up", "counter-clockwise"
_STOP = (0.0,) * 4
# In seconds: the longest step, the least and the most rest after it, and how long stillness lasts.
_LONGEST, _LEAST_REST, _MOST_REST, _STILL = 3.0, 1.0, 6.0, 0.4
# The first step is this much slower, since it is yet unknown how the robot stops.
_GENTLE = 0.3
# A step aims to end within this share of the reach.
_AIM = 0.85


class Step(NamedTuple):
    """A robot at rest was told `speed` along an axis for `duration` seconds, and then to stop.

    Attributes:
        times: (K,) of its poses, since the step began.
        travel: (K,) along the axis, in m or rad.
    """

    axis: int
    speed: float
    duration: float
    times: Floats
    travel: Floats


def default_reach(robot: Robot) -> float:
    """In metres: enough to reach its speed and to stop."""
    return round(max(0.5, 3 * robot.max_speed), 2)


class Steps:
    """Answers each pose with a twist, until `done`. The robot ends near where it began.

    Args:
        reach: How far from there it may go, in m. A flying robot goes up, and not down.

    Attributes:
        taken: The steps at full speed so far.
        scatter: The farthest that a pose lay from their mean while the robot stood, in m.
        skid: How far its centre moves per radian when it turns on the spot, in m.
        gaps: Between its poses, in s.

    Raises:
        InputError: The robot's model says nothing of what kind it is.
    """

    def __init__(self, robot: Robot, dimension: int, reach: float) -> None:
        if robot.model.kind == "point":
            raise InputError(
                f"{robot.name} is a point: give it the `model` that is most like it, or one of "
                "your own with its kind, max_speed and safety_radius"
            )
        self.robot, self._dimension, self._reach = robot, dimension, reach
        self.taken: list[Step] = []
        self.gaps: list[float] = []
        self.scatter, self.skid, self.done = 0.0, 0.0, False
        self._times: list[float] = []
        self._poses: list[Floats] = []  # x, y, z, and a yaw that does not wrap
        self._stopping = 1.5  # seconds: the way to a stop, over the speed
        self._script = self._all_steps()

    def __call__(self, time: float, position: Floats, heading: float) -> Twist:
        """Take a pose that is newer than the last, with its position (3,).

        Raises:
            RunError: The robot does not do as it is told, and must be stopped.
        """
        if self._poses:
            self.gaps.append(time - self._times[-1])
            heading = self._poses[-1][YAW] + math.remainder(
                heading - self._poses[-1][YAW], math.tau
            )
        self._times.append(time)
        self._poses.append(np.append(position, heading))
        if math.dist(position, self._poses[0][:YAW]) > self._reach:
            raise self._fault(f"went farther than {self._reach:g} m from where it began")
        twist = next(self._script, None)
        self.done = twist is None
        return twist or _STOP

    def _all_steps(self) -> Iterator[Twist]:
        yield from self._rest()
        times, places = np.array(self._times), np.array(self._poses)[:, :YAW]
        steady = np.polynomial.polynomial.polyfit(times - times[0], places, 1)
        errors = places - np.polynomial.polynomial.polyval(times - times[0], steady).T
        self.scatter = float(np.linalg.norm(errors, axis=1).max())

        drive, speed = self.robot.model.drive, self.robot.max_speed
        for sign in (1, -1):
            yield from self._step(FORWARD, sign * _GENTLE * speed)
        self.taken.clear()
        wheeled = isinstance(drive, DifferentialDrive)
        for axis in [FORWARD] if wheeled else range(self._dimension):
            for sign in (1, -1):
                yield from self._step(axis, sign * speed)
        if isinstance(drive, DifferentialDrive):
            for sign in (1, -1):
                yield from self._step(
                    YAW, sign * min(drive.max_turn_rate, speed / drive.half_track)
                )

    def _step(self, axis: int, speed: float) -> Iterator[Twist]:
        """Out if the speed is positive, and else back."""
        first, sign = len(self._times) - 1, math.copysign(1, speed)
        began, start = self._times[first], self._poses[first]
        way = _direction(axis, start[YAW])
        goal = self._poses[0] @ way + (speed > 0) * _AIM * self._reach
        twist = tuple(speed * (each == axis) for each in range(4))
        while self._times[-1] - began < _LONGEST:
            went = sign * (self._poses[-1] - start) @ way
            if axis != YAW:
                self._check_course(axis, sign * way, start)
                left = sign * (goal - self._poses[-1] @ way)
                if left <= abs(speed) * self._stopping and self._times[-1] > began:
                    break
            elif went < -0.3:
                raise self._fault("turns the wrong way: check the sign of its yaw")
            yield twist
        duration, told_to_stop_at = self._times[-1] - began, self._poses[-1]
        yield from self._rest()

        travel = (np.array(self._poses[first:]) - start) @ way
        if sign * travel[-1] < 0.25 * abs(speed) * duration:
            raise self._fault(
                f"was told to go {speed * duration:.2f} {'rad' if axis == YAW else 'm'} "
                f"{_AXES[axis]}, and went {travel[-1]:.2f}: it may be stuck, not armed, or in a "
                "mode that ignores commands"
            )
        if axis == YAW:
            moved = max(math.dist(pose[:YAW], start[:YAW]) for pose in self._poses[first:])
            chord = 2 * math.sin(min(abs(travel[-1]), math.pi) / 2)
            self.skid = max(self.skid, (moved - 2 * self.scatter) / chord)
        coasted = (sign * travel).max() - sign * (told_to_stop_at - start) @ way
        # Braking from a speed that much higher may take that much longer.
        faster = self.robot.max_speed / abs(speed) if speed < 0 else 1.0
        self._stopping = max(coasted / abs(speed), 0.1) * max(faster**0.5, 1.2)
        self.taken.append(
            Step(axis, speed, duration, np.array(self._times[first:]) - began, travel)
        )

    def _check_course(self, axis: int, way: Floats, start: Floats) -> None:
        moved = (self._poses[-1] - start)[:YAW]
        along = float(moved @ way[:YAW])
        astray = np.linalg.norm(moved - max(along, 0.0) * way[:YAW])
        if astray > self._blur + 0.1 * self._reach + 0.4 * max(along, 0.0):
            raise self._fault(
                f"goes astray when told to move along its {_AXES[axis]} axis: check command_frame, "
                "and the axes of its poses"
            )

    def _rest(self) -> Iterator[Twist]:
        began = self._times[-1]
        while self._times[-1] - began < _LEAST_REST or not self._still():
            if self._times[-1] - began > _MOST_REST:
                raise self._fault("does not come to rest: something else may command it")
            yield _STOP

    def _still(self) -> bool:
        then = np.searchsorted(self._times, self._times[-1] - _STILL, side="right") - 1
        moved = self._poses[-1] - self._poses[max(int(then), 0)]
        creep = 0.02 * self.robot.max_speed * _STILL
        return bool(np.linalg.norm(moved[:YAW]) <= self._blur + creep and abs(moved[YAW]) < 0.05)

    @property
    def _blur(self) -> float:
        """How far apart two poses of a robot at rest may be. At first, its model has to say."""
        return 2 * (self.scatter or self.robot.model.position_noise)

    def _fault(self, what: str) -> RunError:
        return RunError(f"{self.robot.name} {what}")


def _direction(axis: int, heading: float) -> Floats:
    """In x, y, z and yaw."""
    angle = heading + axis * math.pi / 2
    return np.array([math.cos(angle), math.sin(angle), 0, 0]) if axis < UP else np.eye(4)[axis]
