"""One robot's readings, made whole and made plausible."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from transforms3d.quaternions import quat2mat

from ra_core.scenario import Robot
from ra_ros.ticks import SECOND

# Seconds over which a velocity from poses is smoothed, and by which it then lags.
_SMOOTHING = 0.04
# No robot moves this many times as fast as the game lets it.
_EXCESS = 4.0
_FASTEST_TURN = 12.0  # rad/s
_AT_REST = (0.0,) * 6


class Sieve:
    """Fills in the velocities that a source lacks, and replaces those that no robot can have.

    A position that the robot cannot have reached is believed once the next reading bears it out.

    Args:
        in_body_frame: Whether the linear velocity is, both as it comes and as it goes.
        complain: Told the kind of each fault, and what it is.
    """

    def __init__(
        self, robot: Robot, in_body_frame: bool, complain: Callable[[str, str], None]
    ) -> None:
        self._fastest = _EXCESS * robot.max_speed
        self._scatter = 4 * robot.model.position_noise + self._fastest * _SMOOTHING
        self._in_body_frame = in_body_frame
        self._complain = complain
        self._last: tuple[int, Sequence[float]] | None = None
        self._doubted: tuple[int, Sequence[float]] | None = None

    def __call__(self, stamp: int, motion: Sequence[float]) -> Sequence[float] | None:
        """The 13 numbers of a motion from its 7 or 13, or None if it is not to be used."""
        if not math.isfinite(sum(motion)):
            return (*motion, *_AT_REST)[:13]  # The tracker says what is wrong with it.
        if self._last and not self._follows(self._last, stamp, motion):
            if not (self._doubted and self._follows(self._doubted, stamp, motion)):
                self._doubted = stamp, (*motion[:7], *_AT_REST)
                leap = math.dist(self._last[1][:3], motion[:3])
                self._complain("jump", f"jumps by {leap:.3g} m, which no robot can")
                return None
            self._last = self._doubted
        whole = self._completed(stamp, motion)
        self._last, self._doubted = (stamp, whole), None
        return whole

    def _follows(
        self, earlier: tuple[int, Sequence[float]], stamp: int, motion: Sequence[float]
    ) -> bool:
        """An older stamp is the tracker's to judge: it may be a simulator's reset."""
        reach = self._scatter + self._fastest * (stamp - earlier[0]) / SECOND
        return stamp <= earlier[0] or math.dist(earlier[1][:3], motion[:3]) <= reach

    def _completed(self, stamp: int, motion: Sequence[float]) -> Sequence[float]:
        if len(motion) == 7:
            return (*motion, *self._estimate(stamp, motion))
        speed, turn_rate = math.hypot(*motion[7:10]), abs(motion[12])
        if speed <= self._fastest and turn_rate <= _FASTEST_TURN:
            return motion
        claim = f"{speed:.3g} m/s" if speed > self._fastest else f"{turn_rate:.3g} rad/s"
        self._complain("twist", f"reports {claim}, which no robot does: its poses are used instead")
        return (*motion[:7], *self._estimate(stamp, motion))

    def _estimate(self, stamp: int, motion: Sequence[float]) -> Sequence[float]:
        """v = (τ v + Δp) / (τ + Δt): a low-pass filter, which poses that come in bursts suit."""
        if self._last is None:
            return _AT_REST
        then, before = self._last
        if stamp <= then:
            return before[7:]
        span = _SMOOTHING + (stamp - then) / SECOND
        step = [now - old for now, old in zip(motion[:3], before[:3], strict=True)]
        if self._in_body_frame:
            step = _unrotated(motion[3:7], step)
        turn = math.remainder(_yaw(motion[3:7]) - _yaw(before[3:7]), math.tau)
        linear = [(_SMOOTHING * v + d) / span for v, d in zip(before[7:10], step, strict=True)]
        turn_rate = (_SMOOTHING * before[12] + turn) / span
        return (*linear, 0.0, 0.0, turn_rate if abs(turn_rate) <= _FASTEST_TURN else 0.0)


def _yaw(quaternion: Sequence[float]) -> float:
    x, y, z, w = quaternion
    return math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)


def _unrotated(quaternion: Sequence[float], vector: Sequence[float]) -> list[float]:
    x, y, z, w = quaternion
    return (np.asarray(vector) @ quat2mat((w, x, y, z))).tolist()
