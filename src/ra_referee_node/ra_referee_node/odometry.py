"""Each robot's odometry, checked and brought into the world frame."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ra_core.numerics.rotations import about_vertical, apply, to_matrices, yaw, yaw_of
from ra_core.scenario import Scenario
from ra_ros.links import Link
from ra_ros.ticks import ROUNDING, SECOND, Poses, nanoseconds

# This many old stamps in a row are a clock that went back, and not messages out of order.
_REWIND = 3
# A stamp may lead the clock by this much, since a slow /clock trails its own odometry.
_LEAD = SECOND
_ABSURD = 1e12
# For each `odom_origin`, the axes along which a robot counts from its own start.
_OWN_AXES = {"world": (0, 0, 0), "start": (1, 1, 1), "offset": (1, 1, 1), "ground": (1, 1, 0)}


@dataclass
class _Track:
    """What has been heard of one robot."""

    stamp: int | None = None  # of the motion in use
    delay: int = 0  # with which that came
    refusal: str = ""  # why the last message was not used, if it was not
    behind: int = 0  # how many messages in a row were older
    clock: int | None = None  # the robot's own idea of the time


class Tracker:
    """Keeps each robot's newest valid odometry, and knows whose is no longer good.

    Args:
        timeout: Seconds on the robots' clock for which odometry stays good.
        report: Told of each fault, with a key for it.
    """

    def __init__(
        self,
        scenario: Scenario,
        links: Sequence[Link],
        timeout: float,
        report: Callable[[object, str], None],
    ) -> None:
        self._dimension = scenario.dimension
        self._links = links
        self._timeout = nanoseconds(timeout) + ROUNDING
        self._report = report
        self._in_body_frame = np.array([[link.twist_frame == "body"] for link in links], dtype=bool)
        starts = np.pad(scenario.starts, ((0, 0), (0, 3 - scenario.dimension)))
        self._origins = starts * np.reshape(
            [_OWN_AXES[each.odom_origin] for each in links], (-1, 3)
        )
        from_start = np.array([link.odom_origin == "start" for link in links], dtype=bool)
        self._turns = np.array([robot.heading for robot in scenario.robots]) * from_start
        self._starts, self._headings = starts, self._turns.copy()
        self._to_world = about_vertical(self._turns)
        self._motions = np.zeros((len(links), 13))
        self._motions[:, :3], self._motions[:, 6] = starts - self._origins, 1.0
        self.forget()

    def forget(self) -> None:
        """Drop every stamp, after the clock has jumped back."""
        self._tracks = [_Track() for _ in self._links]
        self._now: int | None = None

    def put_on_marks(self) -> list[str]:
        """Take each robot that counts from its own start to be there again, and name them."""
        moved = []
        for robot, link in enumerate(self._links):
            motion, own = self._motions[robot], np.array(_OWN_AXES[link.odom_origin], dtype=bool)
            # A robot that is commanded in its odometry's axes has to keep them.
            if (link.odom_origin, link.command_frame) == ("start", "body"):
                self._turns[robot] = self._headings[robot] - yaw(motion[3:7])
                self._to_world[robot] = about_vertical(self._turns[robot])
            origin = self._starts[robot] - self._to_world[robot] @ motion[:3]
            self._origins[robot, own] = origin[own]
            moved += [link.name] * bool(own.any())
        return moved

    def hear(self, robot: int, stamp: int, motion: Sequence[float]) -> None:
        """Take one message, as `ra_ros.sources.listen_to_poses` gives it."""
        track = self._tracks[robot]
        if not sum(map(abs, motion)) < _ABSURD or sum(map(abs, motion[3:7])) < 0.5:
            track.refusal = "is not valid (NaN, infinite or without an orientation)"
            self._complain(robot, "invalid", f"{track.refusal}: ignored")
        elif stamp == track.stamp:
            track.refusal = "repeats its stamp" if stamp else "has no stamp"
        elif track.stamp is not None and stamp < track.stamp and not self._ahead(track.stamp):
            track.refusal, track.behind = "has gone back in time", track.behind + 1
            if track.behind >= _REWIND:
                track.clock = stamp
        else:
            if track.behind:
                self._complain(robot, "order", "came out of order: the older was ignored")
            delay = 0 if self._now is None else self._now - stamp
            self._tracks[robot] = _Track(stamp, delay, clock=stamp)
            self._motions[robot] = motion

    def clock(self) -> int | None:
        """The time by the robots' stamps: their median, which no single robot can move."""
        clocks = sorted(track.clock for track in self._tracks if track.clock is not None)
        return clocks[len(clocks) // 2] if clocks else None

    def poses(self, now: int) -> Poses:
        """Every robot carried forward to the stamp `now`, by at most the timeout."""
        self._now = now
        ages = np.array([np.inf if t.stamp is None else now - t.stamp for t in self._tracks])
        tracked = (ages <= self._timeout) & (ages >= -_LEAD)
        ages = np.clip(ages, 0, self._timeout) / SECOND

        motions = self._motions
        orientations = to_matrices(motions[:, 3:7])
        linear = motions[:, 7:10]
        linear = np.where(self._in_body_frame.reshape(-1, 1), apply(orientations, linear), linear)
        velocities = apply(self._to_world, linear)
        positions = self._origins + apply(self._to_world, motions[:, :3])
        positions += velocities * ages[:, None]
        return Poses(
            positions[:, : self._dimension],
            velocities[:, : self._dimension] * tracked[:, None],
            self._turns + yaw_of(orientations) + motions[:, 12] * ages,
            tracked,
        )

    def explain(self, poses: Poses, consequence: str) -> None:
        """Report why each robot that `poses` does not track is not."""
        for robot in np.flatnonzero(~poses.tracked).tolist():
            self._complain(robot, "lost", f"{self._fault(self._tracks[robot])}: {consequence}")

    def _fault(self, track: _Track) -> str:
        if track.refusal:
            return track.refusal
        if track.stamp is None or self._now is None:
            return "is missing"
        if abs(track.delay) <= self._timeout:
            return f"is stale, {(self._now - track.stamp) / SECOND:.2f} s old"
        lateness = f"{abs(track.delay) / SECOND:.2f} s {'late' if track.delay > 0 else 'ahead'}"
        return f"is stamped {lateness} (check the clocks, use_sim_time and odometry_timeout)"

    def _ahead(self, stamp: int) -> bool:
        return self._now is not None and stamp > self._now + _LEAD

    def _complain(self, robot: int, kind: str, what: str) -> None:
        self._report((robot, kind), f"{self._links[robot].source} {what}")
