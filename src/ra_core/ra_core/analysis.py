"""What can be said of a game before it starts, in the paper's continuous time."""

import math
import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from ra_core.defence.allocation import Judge, allocator_for
from ra_core.numerics.arrays import Flags, Floats
from ra_core.rules.margins import no_margins
from ra_core.rules.plugins import Choice
from ra_core.rules.referee import Referee
from ra_core.scenario import Scenario, require_scenario
from ra_core.scenario.reasons import why_stopped
from ra_core.scenario.state import NOBODY, Assignment, Coalition, Outcome, State
from ra_core.solver import Programs, Solutions
from ra_core.solver.srs import active_defenders

_MOST_THREADS = 4


@dataclass(frozen=True, eq=False)
class Analysis:
    """The state of play at the start. Arrays and indices follow the scenario's teams.

    Attributes:
        clearances: Metres (M,) from each attacker's SRS against the whole team to the target.
            Among walls, the team's lead in the race; infinite if the attacker has no way there.
        waypoints: Each attacker's almost-optimal waypoint (M, n) against the whole team.
        stoppable: Which attackers (M,) the whole team could stop, taken one at a time.
        active_defenders: Each attacker's active-defence set, ties included.
        pair_clearances: For each winning pair, the clearance against its own coalition.
        outcomes: Attackers that start captured or in the target.
    """

    scenario: Scenario
    state: State
    clearances: Floats
    waypoints: Floats
    stoppable: Flags
    active_defenders: tuple[Coalition, ...]
    assignment: Assignment
    pair_clearances: dict[int, float]
    outcomes: tuple[Outcome, ...]

    @property
    def stopped(self) -> list[int]:
        """The attackers that can never arrive. Those that start captured are among them."""
        captured = [outcome.attacker for outcome in self.outcomes if outcome.captured]
        return sorted([*self.assignment.winning, *self.assignment.shut_out, *captured])

    @property
    def guaranteed(self) -> int:
        return len(self.stopped)

    @property
    def ceiling(self) -> int:
        """No defence stops more than this many optimal attackers."""
        return int(self.stoppable.sum())

    def to_dict(self) -> dict[str, Any]:
        """The analysis as `ra analyze --json` prints it."""
        attackers, assignment = self.scenario.attackers, self.assignment
        worth = float(self.scenario.priorities[self.stopped].sum())
        in_hand = worth - float(self.scenario.priorities[list(assignment.winning)].sum())
        bound = assignment.upper_bound
        return {
            "attackers": {
                attacker.name: {
                    "clearance": float(self.clearances[j])
                    if np.isfinite(self.clearances[j])
                    else None,
                    "waypoint": self.waypoints[j].tolist(),
                    "active_defenders": self._names(self.active_defenders[j]),
                    "reason": why_stopped(self.scenario, assignment, j),
                }
                for j, attacker in enumerate(attackers)
            },
            "assignment": {
                attackers[j].name: self._names(coalition)
                for j, coalition in sorted(assignment.winning.items())
            },
            "fence": self._fence(),
            "gates": {
                self.scenario.defenders[i].name: gate.line.tolist()
                for i, gate in sorted(assignment.gates.items())
            },
            "guaranteed": self.guaranteed,
            "ceiling": self.ceiling,
            "guaranteed_priority": worth,
            "upper_bound": None if bound is None else bound + in_hand,
            "proved_optimal": assignment.proved,
            "checks": assignment.checks,
            "warnings": list(self.scenario.warnings),
        }

    def _fence(self) -> dict[str, Any] | None:
        if not (fence := self.assignment.fence):
            return None
        defenders, attackers = self.scenario.defenders, self.scenario.attackers
        return {
            "posts": {defenders[i].name: list(post) for i, post in sorted(fence.posts.items())},
            "locked_out": [attackers[j].name for j in fence.locked_out],
            "closed": fence.closed,
        }

    def _names(self, coalition: Coalition) -> list[str]:
        return [self.scenario.defenders[member].name for member in coalition]


def analyze(
    scenario: Scenario,
    allocator: Choice = "mdea",
    *,
    time_budget: float = math.inf,
    reference: bool = False,
) -> Analysis:
    """Say who is sure to be stopped, by whom, and who cannot be.

    Args:
        allocator: `mdea`, `exact`, `guard`, `module:object` or a callable.
        time_budget: Seconds after which `exact` settles for the best that it has found.
        reference: Solve by CVXPY.

    Raises:
        InputError: There is no such allocator.
    """
    require_scenario(scenario)
    margins, count = no_margins(scenario), len(scenario.defenders)
    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    judge = Judge(scenario, margins, reference, threads)
    allocate = allocator_for(judge, allocator, time_budget)
    referee = Referee(scenario, margins)
    state = referee.observe(0.0, scenario.starts[:count], scenario.starts[count:])
    assignment = allocate(state)

    solutions, active = _against_everyone(scenario, state, reference, threads)
    stoppable = solutions["clearance"] > margins.clearance
    for outcome in referee.outcomes:
        stoppable[outcome.attacker] = outcome.captured
    waypoints = solutions["waypoint"][:, : scenario.dimension]
    pairs = {j: team for j, team in assignment.winning.items() if team[0] not in assignment.gates}
    _, own = judge.check(state, list(pairs.items()))
    return Analysis(
        scenario,
        state,
        solutions["clearance"],
        waypoints,
        stoppable,
        tuple(active),
        assignment,
        dict(zip(pairs, own["clearance"].tolist(), strict=True)),
        referee.outcomes,
    )


def _against_everyone(
    scenario: Scenario, state: State, reference: bool, threads: int
) -> tuple[Solutions, list[Coalition]]:
    """Each attacker's prospects against the whole team, and who holds it back."""
    faced, team = np.arange(len(state.attackers)), np.arange(len(state.defenders))[None]
    if scenario.arena.plain:
        solutions = Programs(scenario, reference=reference, threads=threads, wary=True).solve(
            state, faced, team
        )
        waypoints = solutions["waypoint"][:, : scenario.dimension]
        return solutions, active_defenders(scenario, state, faced, waypoints)
    from ra_core.solver.race import Race

    arena = scenario.arena
    solutions = Race(scenario, arena.roadmap(), arena.shortcuts()).solve(state, faced, team)
    return solutions, [tuple(row[row != NOBODY].tolist()) for row in solutions["defenders"]]
