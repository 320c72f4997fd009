"""Which bodies touch a wall. A body is a disc or a ball, and nothing holds it back."""

import numpy as np

from ra_core.geometry.shapes import Box
from ra_core.geometry.space import Space, free_space
from ra_core.numerics.arrays import Floats, lengths
from ra_core.numerics.rows import lift
from ra_core.scenario import Scenario

WALL = "wall"


class WallContacts:
    """Called with all positions (R, 3), gives the `Observation.contacts`."""

    def __init__(self, scenario: Scenario) -> None:
        self._names = [robot.name for robot in scenario.robots]
        self._radii = np.array([robot.model.body_radius for robot in scenario.robots])
        self._space = _between_solids(scenario, self._radii.max(initial=0.0))
        # A robot is measured again only once it has left the ball that was found to be free.
        self._centres, self._room = (
            lift(scenario.starts).copy(),
            np.where(self._radii > 0, 0.0, np.inf),
        )

    def __call__(self, positions: Floats) -> tuple[tuple[str, str], ...]:
        due = np.flatnonzero(lengths(positions - self._centres) >= self._room)
        if not len(due):
            return ()
        self._centres[due] = positions[due]
        self._room[due] = self._space.clearance(positions[due]) - self._radii[due]
        return tuple((self._names[robot], WALL) for robot in due[self._room[due] < 0])


def _between_solids(scenario: Scenario, widest: float) -> Space:
    """A convex domain only bounds the robots' centres, and is no wall to touch."""
    if not scenario.domain.convex:
        return scenario.arena.space
    low, high = scenario.domain.bounds
    beyond = 2 * widest + 1.0
    return free_space(Box(tuple(low - beyond), tuple(high + beyond)), scenario.obstacles)
