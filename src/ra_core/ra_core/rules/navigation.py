"""How a team gets to its goals: straight in the open, and by the roadmap among walls."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

import numpy as np

from ra_core.numerics.arrays import NOBODY, Floats, Indices
from ra_core.rules.margins import RESOLUTION, Margins
from ra_core.rules.motion import head_for
from ra_core.scenario import Scenario

if TYPE_CHECKING:
    from ra_core.geometry.roadmap import Roadmap

Team = Literal["defenders", "attackers"]
# Takes the arguments of `head_for`.
Navigator = Callable[[Floats, Indices, Floats, Floats], Floats]


def berth_of(scenario: Scenario, margins: Margins, team: Team) -> float:
    """How far from walls a team plans. Half a stride of it lets a robot cut each corner."""
    fastest = max((robot.max_speed for robot in getattr(scenario, team)), default=0.0)
    return float(getattr(margins.bulk, team) + fastest * margins.look_ahead / 2)


def roadmap_of(scenario: Scenario, margins: Margins, team: Team) -> Roadmap:
    return scenario.arena.roadmap(berth_of(scenario, margins, team), margins.bulk.cornering)


def stride_of(scenario: Scenario, margins: Margins, speed: float) -> float:
    """How far ahead on its way a robot aims. From as far, it slows down for its goal."""
    return max(speed * margins.look_ahead, RESOLUTION * scenario.size)


def navigator(scenario: Scenario, margins: Margins, team: Team) -> Navigator:
    """Like `head_for`, but round walls. A robot that has no way to its goal stands still."""
    if not scenario.arena.walled:
        return head_for
    roadmap = roadmap_of(scenario, margins, team)

    def follow(goals: Floats, goal_of: Indices, positions: Floats, speeds: Floats) -> Floats:
        velocities = np.zeros(positions.shape)
        for robot in np.flatnonzero(goal_of != NOBODY).tolist():
            here, stride = positions[robot], stride_of(scenario, margins, speeds[robot])
            ahead = roadmap.ahead(here, goals[goal_of[robot], : len(here)], stride)
            velocities[robot] = (ahead - here) * (speeds[robot] / stride)
        return velocities

    return follow
