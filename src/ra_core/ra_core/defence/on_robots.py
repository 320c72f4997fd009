"""What is left of a scenario's promise once its robots' dynamics are paid for."""

import math
from bisect import bisect, bisect_left
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ra_core.defence.allocation import Judge, make_allocator
from ra_core.rules.plugins import Choice
from ra_core.rules.referee import Referee
from ra_core.rules.robot_margins import robot_margins
from ra_core.scenario import Scenario
from ra_core.scenario.state import Assignment, opening_state

# The radii that are tried, in metres: three significant digits from a millimetre on.
_RADII = [float(f"{digits}e{power}") for power in range(-5, 4) for digits in range(100, 1000)]


@dataclass(frozen=True)
class OnRobots:
    """What a game with dynamics promises at its start.

    Attributes:
        stopped: The attackers that can never arrive.
        least_capture_radius: See the function of that name.
        crowded_out: In the open, those that the team could stop but for robots in its way.
    """

    scenario: Scenario
    stopped: list[int]
    least_capture_radius: float | None
    crowded_out: tuple[int, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {
            "guaranteed": len(self.stopped),
            "stopped": [self.scenario.attackers[each].name for each in self.stopped],
            "least_capture_radius": self.least_capture_radius,
        }


def analyze_on_robots(
    scenario: Scenario, allocator: Choice = "mdea", time_budget: float = math.inf
) -> OnRobots:
    """Takes what `analyze` takes, and promises net of the robots' margins."""
    assignment, captured = _opening(scenario, allocator, time_budget)
    stopped = sorted([*assignment.winning, *assignment.shut_out, *captured])
    return OnRobots(scenario, stopped, least_capture_radius(scenario), _crowded_out(scenario))


def too_short(scenario: Scenario) -> list[int]:
    """The defenders whose capture radius the margins use up, so that no start earns a promise."""
    margins = robot_margins(scenario)
    return np.flatnonzero(scenario.capture_radii <= margins.steering + margins.reserve).tolist()


def least_usable_radius(scenario: Scenario, defenders: Collection[int]) -> float | None:
    """The least capture radius that is not `too_short` for one of these defenders."""

    def usable(radius: float) -> bool:
        return bool(set(defenders) - set(too_short(_with_radius(scenario, radius))))

    return _least(usable, 0.0, scenario.size)


def least_capture_radius(scenario: Scenario) -> float | None:
    """The least with which, given to every defender, `mdea` promises something from these starts.

    None if no radius within the domain's size will do.
    """

    def earns(radius: float) -> bool:
        assignment, captured = _opening(_with_radius(scenario, radius), "mdea", math.inf)
        return bool(assignment.winning or captured)

    floor = least_usable_radius(scenario, range(len(scenario.defenders)))
    return floor if floor is None or earns(floor) else _least(earns, floor, scenario.size)


def _crowded_out(scenario: Scenario) -> tuple[int, ...]:
    judge, state = Judge(scenario, robot_margins(scenario)), opening_state(scenario)
    if judge.uncrowded is None:
        return ()
    contest = state, np.arange(len(scenario.attackers)), judge.eligible(state)
    lost = judge.uncrowded.against_team(*contest)[0] & ~judge.against_team(*contest)[0]
    return tuple(np.flatnonzero(lost).tolist())


def _opening(
    scenario: Scenario, allocator: Choice, time_budget: float
) -> tuple[Assignment, list[int]]:
    """The first assignment, and the attackers that start captured."""
    margins, count = robot_margins(scenario), len(scenario.defenders)
    referee = Referee(scenario, margins)
    state = referee.observe(0.0, scenario.starts[:count], scenario.starts[count:])
    assignment = make_allocator(allocator, scenario, margins, time_budget)(state)
    return assignment, [outcome.attacker for outcome in referee.outcomes if outcome.captured]


def _least(suffices: Callable[[float], bool], low: float, high: float) -> float | None:
    radii = _RADII[bisect(_RADII, low) : bisect(_RADII, high)]
    place = bisect_left(radii, True, key=suffices)
    return radii[place] if place < len(radii) else None


def _with_radius(scenario: Scenario, radius: float) -> Scenario:
    team = tuple(replace(defender, capture_radius=radius) for defender in scenario.defenders)
    return replace(scenario, defenders=team)
