"""Who wins among walls, in the form in which the judge asks the solver."""

from collections.abc import Sequence

import numpy as np

from ra_core.convex.solution import Solutions, blank
from ra_core.defence.walls.contest import Contest as Contest
from ra_core.defence.walls.contest import Standard
from ra_core.defence.walls.cover import LARGEST_COALITION as LARGEST_COALITION
from ra_core.numerics.arrays import NOBODY, Flags, Floats, Indices
from ra_core.numerics.rows import lift
from ra_core.rules.margins import Margins
from ra_core.scenario.state import Coalition, State


class WalledVerdicts:
    """A winner's clearance is `margin` plus its plan's slack; its waypoint is the weakest patch."""

    def __init__(self, contest: Contest, standard: Standard, margin: float) -> None:
        self.solved = 0
        self._contest, self._standard, self._margin = contest, standard, margin

    def solve(self, state: State, faced: Indices, coalitions: Indices) -> Solutions:
        contest, solutions = self._contest, blank(len(faced))
        contest.look(state)
        self.solved += len(faced)
        solutions["defenders"], solutions["waypoint"] = NOBODY, lift(state.attackers[faced])
        for k, attacker in enumerate(faced.tolist()):
            team = [each for each in coalitions[k % len(coalitions)].tolist() if each != NOBODY]
            if plan := contest.plan(attacker, team, self._standard):
                solutions["clearance"][k] = self._margin + plan.spare
                solutions["waypoint"][k] = contest.front.centres[plan.weakest]
                solutions["defenders"][k, : len(plan.duties)] = [d.defender for d in plan.duties]
        return solutions

    def cutters(
        self, state: State, losers: Sequence[tuple[int, Coalition]], points: Floats
    ) -> Flags:
        """For each loser, defenders (K, N) of whom a winning coalition must hold one."""
        self._contest.look(state)
        found = np.ones((len(losers), len(state.defenders)), bool)
        for k, (attacker, coalition) in enumerate(losers):
            holders = self._contest.holders(attacker, self._standard)
            unheld = holders[:, ~holders[list(coalition)].any(axis=0)]
            if unheld.size:
                found[k] = unheld[:, unheld.sum(axis=0).argmin()]
        return found


def both(contest: Contest, margins: Margins) -> tuple[WalledVerdicts, WalledVerdicts]:
    """The verdicts that make a promise, and those that keep one.

    A defender reacts a step late, so between the two lies the `steering` margin once more.
    """
    promising = Standard(margins.steering + margins.reserve, crowded=True)
    keeping = Standard(0 * margins.steering, lenient=True)
    return (
        WalledVerdicts(contest, promising, margins.clearance),
        WalledVerdicts(contest, keeping, margins.clearance),
    )
