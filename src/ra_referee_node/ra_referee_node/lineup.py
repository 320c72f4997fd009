"""Whether the robots stand where a game can start. If not, their wiring is the likely cause."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ra_core.numerics.arrays import Flags, Floats, lengths
from ra_core.rules.faults import trespass
from ra_core.scenario import Scenario
from ra_ros.links import Link
from ra_ros.ticks import Poses

_ZERO = 0.02  # m and rad: a reading this small is that of a robot just switched on
_ASKEW = 0.35  # rad
_ELSEWHERE = 0.01  # of the scenario's size, at least
_ROUNDING = 1e-6  # likewise
_LAST_SCORE = 2.0  # seconds for which a robot may have driven on after the last score
_MOST_NAMED = 4

_FROM_ZERO = (
    "If each robot counts from where it started, set odom_origin to start, or to offset if its "
    "axes are the world's"
)
_MARKS = "if they were carried back, call referee/on_marks (M in `ra run`)"


class Lineup:
    """Judges the poses at which a game would start. Each text names robots, figures and a cure."""

    def __init__(self, scenario: Scenario, links: Sequence[Link]) -> None:
        self._scenario = scenario
        robots, models = scenario.robots, [robot.model for robot in scenario.robots]
        self._names = [robot.name for robot in robots]
        self._headings = np.array([robot.heading for robot in robots])
        self._speeds = np.array([robot.max_speed for robot in robots])
        self._origins = np.array([link.odom_origin for link in links], dtype=str)
        self._errors = np.array([m.position_noise for m in models]) + _ROUNDING * scenario.size
        # Within their safety radii robots may start, since the filters part them.
        self._bodies = np.array([min(m.safety_radius, m.body_radius or math.inf) for m in models])
        self._near = np.maximum([m.keep_out for m in models], _ELSEWHERE * scenario.size)

    def objections(self, poses: Poses) -> dict[str, str]:
        """Why no game may start, by kind."""
        kinds = {
            "overlap": self._overlaps,
            "outside": self._trespassers,
            "zero": self._at_zero,
            "axes": self._wrong_axes,
            "twice": self._start_added_twice,
        }
        found = {kind: "; ".join(find(poses)) for kind, find in kinds.items()}
        if found["overlap"]:
            del found["zero"]
        return {kind: text for kind, text in found.items() if text}

    def remark(self, poses: Poses) -> str:
        """On robots that stand elsewhere than the file says; empty if none does."""
        distances = lengths(poses.positions - self._scenario.starts)
        away = distances > self._near
        if not away.any():
            return ""
        places = [
            f"{self._names[i]} is at {_point(poses.positions[i])}, "
            f"{distances[i]:.3g} m from its start"
            for i in np.flatnonzero(away)
        ]
        doubt = f"; {_MARKS}" if (self._origins[away] != "world").any() else ""
        return f"{_some(places)}: the game is played from where the robots are{doubt}"

    def lost_marks(self, before: Poses, after: Poses) -> list[str]:
        """Who has leapt while the referee was away: a restarted one knows nothing of `on_marks`."""
        leapt = (
            lengths(after.positions - before.positions) > self._near + _LAST_SCORE * self._speeds
        )
        return self._named(leapt & after.tracked & (self._origins != "world"))

    def _overlaps(self, poses: Poses) -> Iterator[str]:
        places, radii = poses.positions, self._bodies - self._errors
        distances = lengths(places[:, None] - places)
        first, second = np.nonzero(np.triu(distances < radii[:, None] + radii, 1))
        if len(first):
            pairs = [
                f"{self._names[i]} and {self._names[j]} are {distances[i, j]:.2f} m apart at "
                f"{_point(places[i])} and need {self._bodies[i] + self._bodies[j]:g} m"
                for i, j in zip(first[:_MOST_NAMED], second, strict=False)
            ]
            from_zero = (lengths(places[first, :2]) <= self._near[first]).any()
            cure = _FROM_ZERO if from_zero else "Move them apart, or check whose poses these are"
            yield f"robots overlap: {_some(pairs, len(first))}. {cure}"

    def _trespassers(self, poses: Poses) -> Iterator[str]:
        places = poses.positions
        outside, in_wall = trespass(self._scenario.arena, places)
        for depths, out, where in (
            (outside, outside > self._near, "outside the domain"),
            (in_wall, in_wall > self._errors, "inside a wall"),
        ):
            if out.any():
                robots = [
                    f"{self._names[i]} is at {_point(places[i])}, {depths[i]:,.2f} m {where}"
                    for i in np.flatnonzero(out)
                ]
                yield f"{_some(robots)}. {self._cure_for_trespass(places[out], out)}"

    def _cure_for_trespass(self, places: Floats, robots: Flags) -> str:
        starts = self._scenario.starts[robots]
        for unit, per_metre in (("millimetres", 1000), ("centimetres", 100)):
            if (lengths(places / per_metre - starts) <= 0.1 * lengths(starts)).any():
                return f"The poses seem to be in {unit}, and ROS's are in metres"
        if (lengths(places[:, :2] - starts[:, :2]) <= self._near[robots]).all():
            return "Only the height is off: take off first, and check that z points up"
        return (
            "Move it, or check odom_origin, and that the poses' frame and units are the scenario's"
        )

    def _at_zero(self, poses: Poses) -> Iterator[str]:
        zero = (lengths(poses.positions) <= _ZERO) & (self._origins == "world")
        if names := self._named(zero & (lengths(self._scenario.starts) > self._near)):
            yield f"the position of {_some(names)} is zero, and not the start. {_FROM_ZERO}"

    def _start_added_twice(self, poses: Poses) -> Iterator[str]:
        starts = self._scenario.starts[:, :2] @ [1, 1j]
        turns = np.exp(1j * self._headings * (self._origins == "start"))
        twice = np.abs(poses.positions[:, :2] @ [1, 1j] - starts * (1 + turns)) <= self._near
        twice &= (self._origins != "world") & (np.abs(starts) > 2 * self._near)
        if names := self._named(twice):
            yield (
                f"the odometry of {_some(names)} begins at the scenario's position, and not at "
                "zero. It is in the world's frame: set odom_origin to world"
            )

    def _wrong_axes(self, poses: Poses) -> Iterator[str]:
        """A frame that is turned as a whole agrees with every command, so only this can tell."""
        offsets = (poses.positions - self._scenario.starts)[:, :2]
        telling = (lengths(offsets) <= self._near) & (_apart(self._headings, 0.0) > _ASKEW)
        doubled = (self._origins == "start") & (_apart(poses.headings, 2 * self._headings) < _ASKEW)
        for i in np.flatnonzero(telling & doubled)[:1]:
            yield (
                f"the odometry of {_some(self._named(telling & doubled))} begins with a yaw of "
                f"{math.remainder(poses.headings[i] - self._headings[i], math.tau):.2f} rad, as "
                "the start heading does, and not 0. Its axes are the world's: set odom_origin to "
                "offset"
            )
        level = np.isin(self._origins, ("offset", "ground")) & (_apart(poses.headings, 0.0) < _ZERO)
        for i in np.flatnonzero(telling & level)[:1]:
            yield (
                f"the odometry of {_some(self._named(telling & level))} begins with a yaw of 0, "
                f"and the start heading is {self._headings[i]:.2f} rad. If its axes are its own, "
                "set odom_origin to start; if not, correct the heading"
            )

    def _named(self, robots: Flags) -> list[str]:
        return [self._names[robot] for robot in np.flatnonzero(robots)]


def _apart(angles: Floats, others: Floats | float) -> Floats:
    return np.abs((angles - others + math.pi) % math.tau - math.pi)


def _point(position: Floats) -> str:
    return f"({', '.join(f'{round(each, 2) + 0.0:g}' for each in position)})"


def _some(texts: list[str], count: int = 0) -> str:
    more = (count or len(texts)) - _MOST_NAMED
    return ", ".join(texts[:_MOST_NAMED]) + (f", and {more} more" if more > 0 else "")
