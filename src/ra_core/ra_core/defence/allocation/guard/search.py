"""The search for the greatest promise, and the check of one that stands."""

from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy.optimize import linear_sum_assignment

from ra_core.defence.allocation.exact import Exact
from ra_core.defence.allocation.guard.pledge import Amount, Pledge, amount_of
from ra_core.defence.allocation.judge import Judge
from ra_core.defence.fence import gates
from ra_core.defence.fence.keepers import Goalmouth, Outlook
from ra_core.defence.fence.layouts import Layout
from ra_core.defence.fence.leads import Leads
from ra_core.defence.fence.manning import Manning, Muster
from ra_core.defence.fence.runs import Runs
from ra_core.defence.fence.survey import Survey
from ra_core.numerics.arrays import Flags, Floats, lengths
from ra_core.scenario.duties import Gate
from ra_core.scenario.state import Pairs, State


class Search:
    """All that is worked out for one state.

    Attributes:
        threats: The active attackers (M,) that walls alone do not keep out.
    """

    def __init__(self, judge: Judge, survey: Survey, goalmouth: Goalmouth, state: State) -> None:
        self.judge, self.scenario, self.state = judge, judge.scenario, state
        self.outlook = Outlook(goalmouth, state)
        self.in_hand = partial(Leads(self.scenario, judge.margins).in_hand, state)
        self.walled_out = judge.shut_out(state)
        self.threats = state.active.copy()
        self.threats[list(self.walled_out)] = False
        self._runs = runs = Runs(self.scenario, judge.margins, state)
        self.muster = cache(lambda layout: Muster(layout, runs))
        self._survey = survey

    def amount(self, pledge: Pledge) -> Amount:
        return amount_of(self.scenario, pledge.attackers)

    def kept(self, pledge: Pledge) -> Pledge:
        """What still holds of an earlier pledge."""
        scenario, state = self.scenario, self.state
        gated = {j: team for j, team in pledge.pairs.items() if team[0] in pledge.gates}
        pairs = self.judge.still_winning(
            state, {j: t for j, t in pledge.pairs.items() if j not in gated}
        )
        held: dict[int, Gate] = {}
        for j, team in gated.items():
            spares = (gates.spare(scenario, state, pledge.gates[i], i, j) for i in team)
            if state.active[j] and state.available[list(team)].all() and min(spares) > 0:
                pairs[j] = team
                held |= {i: pledge.gates[i] for i in team}
        manning = pledge.manning and self.muster(pledge.manning.layout).kept(pledge.manning)
        return Pledge(pairs, held, manning if manning and manning.locked else None)

    def fence(self, layouts: slice, least: int = 1) -> Manning | None:
        """Of those layouts, the one that looks best together with the pairs that it leaves.

        Args:
            least: One that can hardly lock out so many is not tried.
        """
        usable = [e for e in self._survey.fences[layouts] if self._might_lock(e) >= least]
        found = (self.muster(each).best(self.threats, self._as_a_pair) for each in usable)
        return max(filter(None, found), key=self._prospect, default=None)

    def paired(self, exact: Exact, base: Pledge, standing: Pairs) -> Pledge:
        """The pledge with the best pairs among the robots that it leaves."""
        free, left = self._left_by(base)
        exact.winning = {
            j: team for j, team in standing.items() if left[j] and free[list(team)].all()
        }
        pairs = exact(replace(self.state, available=free, active=left)).winning
        return replace(base, pairs={**base.pairs, **pairs})

    def gated(self, pledge: Pledge) -> Pledge:
        """With gates against those left open, the dearest first, by the defenders left free."""
        scenario, (free, open_attackers) = self.scenario, self._left_by(pledge)
        pairs, held = dict(pledge.pairs), dict(pledge.gates)
        for j in sorted(
            np.flatnonzero(open_attackers).tolist(), key=lambda j: -scenario.priorities[j]
        ):
            team = np.flatnonzero(free).tolist()
            layouts = self._survey.gates(float(scenario.attacker_speeds[j])) if team else []
            options = (gates.gates_against(self._runs, layout, j, team) for layout in layouts)
            if found := min(filter(None, options), key=len, default=None):
                pairs[j], free[list(found)] = tuple(sorted(found)), False
                held |= found
        return Pledge(pairs, held, pledge.manning)

    def _left_by(self, pledge: Pledge) -> tuple[Flags, Flags]:
        free, open_attackers = self.state.available.copy(), self.threats.copy()
        free[list(pledge.defenders)], open_attackers[list(pledge.attackers)] = False, False
        return free, open_attackers

    def _might_lock(self, layout: Layout) -> int:
        """A quick guess, on the high side: those who cannot get halfway round before it closes."""
        scenario, state = self.scenario, self.state
        if len(layout.posts) > state.available.sum():
            return 0
        if scenario.arena.walled:
            return len(state.active)
        runs = lengths(layout.posts - state.defenders[:, None]).min(axis=1) - scenario.capture_radii
        closing = np.sort((runs / scenario.defender_speeds)[state.available])[len(layout.posts) - 1]
        ways = np.pi / 2 * lengths(layout.posts - state.attackers[:, None]).max(axis=1)
        return int((self.threats & (ways / scenario.attacker_speeds >= closing)).sum())

    @property
    def _as_a_pair(self) -> Floats:
        """A slight reason (N,) to leave off the fence those who could stop someone alone."""
        return np.asarray((self.outlook.alone > 0).any(axis=1) * self.scenario.priorities.min() / 4)

    def _prospect(self, manning: Manning) -> tuple[float, bool]:
        free, open_attackers = self._left_by(Pledge(manning=manning))
        wins = ((self.outlook.alone > 0) * self.scenario.priorities)[np.ix_(free, open_attackers)]
        pairs = wins[linear_sum_assignment(wins, maximize=True)].sum()
        worth = amount_of(self.scenario, manning.locked).worth + pairs
        return worth, self.muster(manning.layout).closed(manning)
