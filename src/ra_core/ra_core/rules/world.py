"""What moves the robots during a game, and the paper's ideal version of it."""

from collections.abc import Iterable
from typing import Protocol

import numpy as np

from ra_core.numerics.arrays import Flags, Floats, frozen, lengths
from ra_core.rules.margins import Margins, require_time_step, time_step_margins
from ra_core.rules.result import Contact
from ra_core.scenario import Scenario
from ra_core.solver.srs import to_wall

# The fastest robot crosses the domain's diagonal in this many steps: the paper's 50 Hz for its
# 10 m square at 1 m/s. Small capture radii take more, up to the second figure.
_STEPS_ACROSS, _MOST_STEPS_ACROSS = 700, 50_000
_STEPS_PER_RADIUS = 4


class World(Protocol):
    """Robots, defenders first, that follow velocity targets as well as they can."""

    @property
    def time(self) -> float: ...

    @property
    def time_step(self) -> float: ...

    @property
    def margins(self) -> Margins:
        """What a promise about these robots must be net of."""

    @property
    def positions(self) -> Floats: ...

    @property
    def headings(self) -> Floats: ...

    @property
    def contacts(self) -> Iterable[Contact]:
        """When each pair of bodies first touched."""

    def step(self, velocities: Floats, moving: Flags) -> None:
        """Advance one time step. Robots that are not `moving` are out of play and stay put."""

    def show_captured(self, robot: int) -> None:
        """Mark a robot as captured, wherever the world is drawn."""


class IdealWorld:
    """Points that turn at once and never collide, held inside the domain and out of walls.

    Args:
        time_step: In seconds; `ideal_time_step` by default.
    """

    contacts = ()

    def __init__(self, scenario: Scenario, time_step: float | None = None) -> None:
        if time_step is not None:
            require_time_step(time_step)
        self.time, self.time_step = 0.0, time_step or ideal_time_step(scenario)
        self.margins = time_step_margins(scenario, self.time_step)
        self.positions = scenario.starts
        self.headings = frozen([robot.heading for robot in scenario.robots])
        self._scenario = scenario
        self._space = scenario.arena.space if scenario.arena.walled else None
        self._travel = self.time_step * max((r.max_speed for r in scenario.robots), default=0.0)
        # How far the robot nearest to a wall can still go.
        self._room = 0.0

    def step(self, velocities: Floats, moving: Flags) -> None:
        """Move along `velocities`, which are within the top speeds and zero unless `moving`."""
        duration, domain = self.time_step, self._scenario.arena.enclosure
        ends = self.positions + duration * velocities
        self._room -= self._travel
        if self._room < 0.0 and domain.compiled:
            self._room = float(domain.depth(ends[moving]).min(initial=np.inf))
        if self._room < 0.0:
            leaving = moving & ~domain.contains(ends, self.margins.arrival / 10)
            if leaving.any():
                duration = self._until_arrival_at_a_wall(velocities, leaving)
                ends = self.positions + duration * velocities
                ends[leaving] = domain.project(ends[leaving])
        if self._space and not (free := self._space.sees(self.positions, ends)).all():
            shorter = self._until_arrival_at_a_wall(velocities, ~free)
            if shorter < duration:
                duration, ends = shorter, domain.project(self.positions + shorter * velocities)
            ends = self._space.slide(self.positions, ends)
        self.time, self.positions = self.time + duration, ends

    def show_captured(self, robot: int) -> None:
        """Nothing draws this world."""

    def _until_arrival_at_a_wall(self, velocities: Floats, leaving: Flags) -> float:
        """The step ends early if an attacker meets the target on the domain's boundary.

        Held back by the wall for the rest of a full step, it would seem to have arrived late.
        """
        scenario, duration = self._scenario, self.time_step
        for robot in np.flatnonzero(leaving):
            start, speed = self.positions[robot], float(lengths(velocities[robot]))
            if robot >= len(scenario.defenders) and speed > 0:
                time = to_wall(scenario, start, velocities[robot, None] / speed)[0] / speed
                hit = start + time * velocities[robot]
                if lengths(scenario.target.project(hit) - hit) < self.margins.arrival / 2:
                    duration = min(duration, float(time))
        return duration


def ideal_time_step(scenario: Scenario) -> float:
    """A step that scales with the game, so that its outcome does not depend on the units."""
    crossing = scenario.size / max((robot.max_speed for robot in scenario.robots), default=1.0)
    to_radius = float((scenario.capture_radii / scenario.defender_speeds).min(initial=np.inf))
    wanted = min(crossing / _STEPS_ACROSS, to_radius / _STEPS_PER_RADIUS)
    return max(wanted, crossing / _MOST_STEPS_ACROSS)


def ideal_margins(scenario: Scenario) -> Margins:
    """Those of an `IdealWorld` with its own time step."""
    return time_step_margins(scenario, ideal_time_step(scenario))
