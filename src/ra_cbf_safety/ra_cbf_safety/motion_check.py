"""Whether robots move as they are told. Every barrier assumes so, and wrong wiring breaks it.

Let C(t) be the integral of a robot's commands, turned into the world by its reported heading. A
robot that settles on a command within D seconds moves, from s to t, by some mean of
C(t - d) - C(s - d) over the delays d from 0 to D. It is at fault if over the last second it has
strayed from the range of those by more than its position's error and a share of its top speed.
"""

import math
from collections import deque

import numpy as np

from ra_core.numerics.arrays import Flags, Floats, lengths
from ra_core.numerics.rows import lift
from ra_core.rules.faults import Fault, trespass
from ra_core.scenario import Robot, Scenario
from ra_core.scenario.models import DifferentialDrive

# All in game seconds.
_WINDOW = 1.0
_PERIOD = 0.1  # between two judgements
_GAP = 0.11  # after a longer one, the robots may have stopped by themselves
_WAY_BACK = 0.8  # in which a robot that was pushed out must have begun to return
_RARE = 0.5  # a leap this long after the last is a push or a relocalisation, and is forgiven

_SHARE = 0.3  # of its top speed, by which a robot may be off
_SHARE_ALOFT = 0.4  # for one that gusts push about
_LEAP = 4.0  # times its top speed
_SLOWEST_CLOCK = 0.3  # of a simulator that lags behind the time of day, and stamps with that
_DELAYS = np.linspace(0.0, 1.0, 8)[:, None]
_ASKEW = math.radians(20)


class MotionCheck:
    """Names the robots whose motion is turned, mirrored or scaled, or that leave the free space.

    Args:
        robots: Those to watch, in `scenario.robots`. Every array is of these T alone.

    Attributes:
        faults: By robot, each one's first.
    """

    def __init__(self, scenario: Scenario, robots: slice = slice(None)) -> None:
        self.faults: dict[int, Fault] = {}
        self._arena, self._robots = scenario.arena, scenario.robots[robots]
        self._speeds = np.array([robot.max_speed for robot in self._robots])
        self._errors = np.array([2 * robot.model.position_noise for robot in self._robots])
        self._latencies = np.array([robot.model.latency for robot in self._robots])
        self._settling = np.array([_settling_time(robot) for robot in self._robots])
        share = _SHARE_ALOFT if scenario.dimension == 3 else _SHARE
        self._leeway = self._errors + share * _WINDOW * self._speeds
        self._yaw_leeway = _SHARE * _WINDOW * np.array([_turn_rate(each) for each in self._robots])
        self._far = np.maximum([2 * robot.model.keep_out for robot in self._robots], self._leeway)
        # The time, and the way so far (T, 4) in x, y, z and yaw: by the commands, by the poses,
        # and by the reported velocities.
        self._history: deque[tuple[float, Floats, Floats, Floats]] = deque()
        self._judged_at = 0.0

    def interrupt(self) -> None:
        """Say that the robots were told something that this was not, such as a stop."""
        self._history.clear()

    def __call__(
        self,
        time: float,
        positions: Floats,
        headings: Floats,
        velocities: Floats,
        twists: Floats,
        moving: Flags,
    ) -> list[Fault]:
        """Take one tick's odometry and the twists (T, 4) that answer it. Return any new faults.

        Args:
            moving: False for a robot that is out of play or not tracked, and so is not judged.
        """
        poses = np.column_stack([lift(positions), headings])
        rates = np.column_stack([lift(velocities), np.zeros(len(poses))])
        if self._history and 0 < time - self._history[-1][0] <= _GAP:
            self._extend(time, poses, rates, moving)
        else:
            self._begin(time, poses, rates)
        cos, sin, (forward, left, up, turn) = np.cos(headings), np.sin(headings), twists.T
        self._told = np.column_stack(
            [cos * forward - sin * left, sin * forward + cos * left, up, turn]
        )
        self._poses, self._moving = poses, moving.copy()
        if time < self._judged_at + _PERIOD - 1e-6:
            return []
        self._judged_at = time
        causes = self._strays(time) | self._trespassers(time, positions)
        new = {
            robot: Fault(time, self._robots[robot].name, cause)
            for robot, cause in causes.items()
            if moving[robot] and robot not in self.faults
        }
        self.faults |= new
        return list(new.values())

    def _begin(self, time: float, poses: Floats, rates: Floats) -> None:
        """As if each robot had long been told to move as it does."""
        past = _WINDOW + self._settling.max(initial=0.0)
        zero = np.zeros_like(poses)
        self._history = deque([(time - past, -rates * past, zero, zero), (time, zero, zero, zero)])
        self._judged_at = time
        self._since = np.full(len(poses), time)
        self._leapt_at = np.full(len(poses), -np.inf)
        self._outings: dict[int, tuple[float, float]] = {}  # since when, and how deep it was then

    def _extend(self, time: float, poses: Floats, rates: Floats, moving: Flags) -> None:
        then, commanded, measured, reported = self._history[-1]
        span, step = time - then, poses - self._poses
        step[:, 3] = (step[:, 3] + math.pi) % math.tau - math.pi
        leapt = lengths(step[:, :3]) > self._leeway + _LEAP * self._speeds * span
        self._since[leapt & (time > self._leapt_at + _RARE) | ~(moving & self._moving)] = time
        self._leapt_at[leapt] = time
        self._history.append(
            (time, commanded + self._told * span, measured + step, reported + rates * span)
        )
        while self._history[1][0] < time - _WINDOW - self._settling.max(initial=0.0):
            self._history.popleft()

    def _strays(self, time: float) -> dict[int, str]:
        times, commanded, measured, reported = map(np.array, zip(*self._history, strict=True))
        starts, delays = np.maximum(self._since, time - _WINDOW), _DELAYS * self._settling
        went = measured[-1] - _at(times, measured, starts)
        told = _at(times, commanded, time - delays) - _at(times, commanded, starts - delays)
        # A robot that falls short of its own velocities is in a slow simulator, and not miswired.
        claimed = lengths((reported[-1] - _at(times, reported, starts))[:, :3])
        pace = np.clip((lengths(went[:, :3]) + 1e-9) / (claimed + 1e-9), _SLOWEST_CLOCK, 1.0)
        bounds = np.concatenate([told, told * pace[:, None]])
        misses = went - went.clip(bounds.min(axis=0), bounds.max(axis=0))
        spans, usual = time - starts, told.mean(axis=0)
        causes = {
            robot: _wrong_turn(spans[robot], usual[robot, 3], went[robot, 3])
            for robot in np.flatnonzero(np.abs(misses[:, 3]) > self._yaw_leeway).tolist()
        }
        for robot in np.flatnonzero(lengths(misses[:, :3]) > self._leeway).tolist():
            heading = self._poses[robot, 3]
            causes[robot] = _wrong_way(spans[robot], usual[robot, :3], went[robot, :3], heading)
        return causes

    def _trespassers(self, time: float, positions: Floats) -> dict[int, str]:
        outside, in_wall = trespass(self._arena, positions)
        depths, causes, outings = outside + in_wall, {}, {}
        beyond = depths > self._errors + self._latencies * self._speeds
        for robot in np.flatnonzero(beyond).tolist():
            depth = depths[robot]
            outings[robot] = self._outings.get(robot, (time, depth))
            if depth < outings[robot][1] - self._errors[robot]:
                outings[robot] = time, depth
            if depth > self._far[robot] or time >= outings[robot][0] + _WAY_BACK:
                where = "outside the domain" if outside[robot] else "inside a wall"
                causes[robot] = (
                    f"it is {depth:.3g} m {where}; check the frame and the units of its poses, "
                    "and its model (`ra calibrate`)"
                )
        self._outings = outings
        return causes


def _settling_time(robot: Robot) -> float:
    """The seconds from a command until the robot has all but reached it."""
    model = robot.model
    return model.latency + 2 * model.lag + robot.max_speed / model.acceleration


def _turn_rate(robot: Robot) -> float:
    """Infinite for a robot that need not turn: its heading is measured, and may drift."""
    drive = robot.model.drive
    return drive.max_turn_rate if isinstance(drive, DifferentialDrive) else math.inf


def _at(times: Floats, values: Floats, moments: Floats) -> Floats:
    """Each robot's values (K, T, 4) at its own moments (..., T), interpolated."""
    after = np.searchsorted(times, moments).clip(1, len(times) - 1)
    share = ((moments - times[after - 1]) / (times[after] - times[after - 1]))[..., None]
    robots = np.arange(values.shape[1])
    return (1 - share) * values[after - 1, robots] + share * values[after, robots]


def _wrong_turn(span: float, told: float, went: float) -> str:
    return (
        f"in {span:.1f} s it was told to turn by {math.degrees(told):.0f}°, and turned by "
        f"{math.degrees(went):.0f}°; check the sign and the units of its yaw"
    )


def _wrong_way(span: float, told: Floats, went: Floats, heading: float) -> str:
    asked, made = float(lengths(told)), float(lengths(went))
    turned = math.atan2(went[1], went[0]) - math.atan2(told[1], told[0])
    if made < 0.2 * asked:
        cure = "it may be stuck, not armed, or in a mode that ignores commands"
    elif asked < 0.2 * made:
        cure = "something else may command it, or its poses be in other units or not its own"
    elif told @ went > math.cos(_ASKEW) * asked * made:
        cure = "check the units of its poses and commands, and its model (`ra calibrate`)"
    elif abs(math.remainder(turned + heading, math.tau)) < _ASKEW:
        cure = "it seems to take commands in the world's frame: set command_frame to world"
    elif abs(math.remainder(turned - heading, math.tau)) < _ASKEW:
        cure = "it seems to take commands in its own frame: set command_frame to body"
    else:
        cure = "its poses or its commands are turned or mirrored: check their axes"
    return f"in {span:.1f} s it was told to go {_way(told)} m, and went {_way(went)} m; {cure}"


def _way(vector: Floats) -> str:
    return f"({', '.join(f'{round(each, 2) + 0.0:.2f}' for each in vector)})"
