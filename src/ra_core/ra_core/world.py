"""What moves the robots during a game, and the paper's ideal version of it."""

from collections.abc import Iterable
from typing import Protocol

import numpy as np

from ra_core.arrays import Flags, Floats, frozen
from ra_core.errors import InputError
from ra_core.margins import Margins, time_step_margins
from ra_core.result import Contact
from ra_core.scenario import Scenario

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
    """Points that turn at once and never collide, held inside the domain.

    Args:
        time_step: In seconds; `ideal_time_step` by default.
    """

    contacts = ()

    def __init__(self, scenario: Scenario, time_step: float | None = None) -> None:
        if time_step is not None and not 0 < time_step < np.inf:
            raise InputError(f"the time step must be positive, not {time_step}")
        self.time, self.time_step = 0.0, time_step or ideal_time_step(scenario)
        self.margins = time_step_margins(scenario, self.time_step)
        self.positions = scenario.starts
        self.headings = frozen([robot.heading for robot in scenario.robots])
        self._domain, self._steps = scenario.domain, 0
        self._travel = self.time_step * max((r.max_speed for r in scenario.robots), default=0.0)
        self._room = 0.0

    def step(self, velocities: Floats, moving: Flags) -> None:
        """Move along `velocities`, which are within the top speeds and zero unless `moving`."""
        self._steps += 1
        self.time = self._steps * self.time_step
        self.positions = self.positions + self.time_step * velocities
        self._room -= self._travel
        if self._room < 0.0:
            self._hold_inside(moving)

    def show_captured(self, robot: int) -> None:
        """Nothing draws this world."""

    def _hold_inside(self, moving: Flags) -> None:
        if self._domain.compiled:
            self._room = float(self._domain.depth(self.positions[moving]).min(initial=np.inf))
        if self._room < 0.0:
            self.positions[moving] = self._domain.project(self.positions[moving])


def ideal_time_step(scenario: Scenario) -> float:
    """A step that scales with the game, so that its outcome does not depend on the units."""
    crossing = scenario.size / max((robot.max_speed for robot in scenario.robots), default=1.0)
    to_radius = float((scenario.capture_radii / scenario.defender_speeds).min(initial=np.inf))
    wanted = min(crossing / _STEPS_ACROSS, to_radius / _STEPS_PER_RADIUS)
    return max(wanted, crossing / _MOST_STEPS_ACROSS)
