"""The `guard` allocator."""

import math
from dataclasses import replace

import numpy as np

from ra_core.defence.allocation.exact import Exact
from ra_core.defence.allocation.guard.leeway import free_until, lightest
from ra_core.defence.allocation.guard.pledge import Amount, Pledge, amount_of, still_owed
from ra_core.defence.allocation.guard.search import Search
from ra_core.defence.allocation.judge import Judge
from ra_core.defence.allocation.mdea import with_greedy_spares
from ra_core.defence.fence.cuts import rim_cut, site_of
from ra_core.defence.fence.keepers import Goalmouth
from ra_core.defence.fence.survey import Survey
from ra_core.numerics.arrays import NOBODY, Indices
from ra_core.scenario.duties import Errand
from ra_core.scenario.state import Assignment, Pairs, State, Withdrawal

# After the first call, each tries one in so many of the fences, and one in so many looks for gates.
_CALLS_PER_SURVEY = 5
# A pair with less in hand than so many capture radii falls back on the target.
_NARROW = 0.5


def make_guard(judge: Judge, time_budget: float = math.inf) -> "Guard | Exact":
    """`exact` itself, in a game in which there is nothing to add to it."""
    scenario = judge.scenario
    drawn = all(shape.compiled or not shape.convex for shape in (scenario.domain, scenario.target))
    playing = drawn and scenario.defenders and scenario.attackers
    if playing and len(rim_cut(site := site_of(scenario, judge.margins)).corners):
        survey = Survey(scenario, judge.margins, site)
        outpaced = scenario.defender_speeds.min() < scenario.attacker_speeds.max()
        if survey.fences or survey.for_keepers or outpaced or scenario.arena.walled:
            return Guard(judge, survey, time_budget)
    return Exact(judge, time_budget)


class Guard:
    """Promises the most that it finds among pairs, fences and gates, and never less later.

    Outnumbered points in the open then bind themselves to no more than they still owe, and keep
    goal with what that leaves, until they can be sure of every attacker that can still be stopped.

    Args:
        time_budget: Seconds after which the search for pairs settles for the best so far.
    """

    def __init__(self, judge: Judge, survey: Survey, time_budget: float = math.inf) -> None:
        self._judge, self._scenario, self._survey = judge, judge.scenario, survey
        self._exact, self._other_exact = (Exact(judge, time_budget / 2) for _ in range(2))
        self._goalmouth = Goalmouth(judge.scenario, judge.margins, survey.site)
        self._roaming = survey.for_keepers and judge.scenario.arena.plain and not survey.site.berth
        self._pledge, self._calls = Pledge(), 0
        self._last: State | None = None

    @property
    def winning(self) -> Pairs:
        """The pairs promised so far. Set it to take over a game in progress."""
        return self._pledge.pairs

    @winning.setter
    def winning(self, pairs: Pairs) -> None:
        self._pledge = Pledge(pairs)

    def __call__(self, state: State) -> Assignment:
        judge, before, checks = self._judge, self._pledge, self._judge.checks
        search = Search(judge, self._survey, self._goalmouth, state)
        owed = still_owed(
            self._scenario, judge.margins, before.attackers, self._last or state, state
        )
        pledge = search.kept(before)
        afresh = self._last is None or not search.amount(pledge).covers(owed)
        if self._roaming and not afresh:
            pledge = self._eased(search, pledge, owed)
        else:
            pledge = self._greatest(search, pledge, afresh)
        self._pledge, self._last, self._calls = pledge, state, self._calls + 1

        faced, errands = self._spares(search, pledge)
        manning = pledge.manning
        return Assignment(
            faced,
            pledge.pairs,
            judge.checks - checks,
            () if search.amount(pledge).covers(owed) else self._withdrawals(state, before),
            shut_out=tuple(sorted({*search.walled_out, *pledge.locked})),
            fence=manning and search.muster(manning.layout).fence(manning),
            gates=pledge.gates,
            errands=errands,
        )

    def _greatest(self, search: Search, kept: Pledge, afresh: bool) -> Pledge:
        """The standing pledge with its pairs found anew, unless another is greater."""
        threats = int(search.threats.sum())
        if kept.manning and len(kept.attackers) == threats:
            return kept
        manning = search.fence(slice(None) if afresh else self._some_fences)
        if manning and len(manning.locked) == threats:
            closed = search.muster(manning.layout).closed(manning)
            if closed or threats > search.state.available.sum():
                return Pledge(manning=manning)
        standing = {j: team for j, team in kept.pairs.items() if team[0] not in kept.gates}
        gated = {j: team for j, team in kept.pairs.items() if j not in standing}
        bases = [Pledge(gated, kept.gates, kept.manning)]
        thorough = afresh or self._calls % _CALLS_PER_SURVEY == 0
        if thorough and bases[0].defenders:
            bases.append(Pledge())
        if manning and manning.locked != kept.locked:
            bases.append(Pledge(manning=manning))
        best = kept
        for base in bases:
            first = base is bases[0]
            option = search.paired(self._exact if first else self._other_exact, base, standing)
            option = search.gated(option) if thorough else option
            offered, so_far = search.amount(option), search.amount(best)
            if offered.covers(so_far) if first else offered.beats(so_far):
                best = option
        return best

    def _eased(self, search: Search, kept: Pledge, owed: Amount) -> Pledge:
        """One that stops all who can be stopped, if there is such; else the lightest."""
        hopeful = amount_of(self._scenario, np.flatnonzero(search.outlook.hopeful).tolist())
        team = np.flatnonzero(search.state.available)
        greatest = kept
        if hopeful.number <= len(team):
            greatest = self._greatest(search, kept, False)
        elif not search.amount(kept).covers(hopeful):
            greatest = Pledge(manning=search.fence(self._some_fences, hopeful.number))
        if search.amount(greatest).covers(hopeful) and search.amount(greatest).covers(owed):
            return greatest
        wishes = np.full(len(self._scenario.defenders), NOBODY)
        wishes[team] = search.outlook.rounds(team, np.flatnonzero(search.threats))[0]
        return lightest(search, kept, owed, wishes)

    @property
    def _some_fences(self) -> slice:
        return slice(self._calls % _CALLS_PER_SURVEY, None, _CALLS_PER_SURVEY)

    def _spares(self, search: Search, pledge: Pledge) -> tuple[Indices, dict[int, Errand]]:
        """Each defender's attacker, and the errands of those who keep goal."""
        state, outlook = search.state, search.outlook
        left_open = search.threats.copy()
        left_open[list(pledge.attackers)] = False
        free = state.available.copy()
        free[pledge.posted] = False
        hopeful = np.flatnonzero(left_open & outlook.hopeful).tolist()
        faced = with_greedy_spares(
            replace(state, available=free, active=left_open), pledge.pairs, hopeful
        )
        until = np.where(np.isin(np.arange(len(free)), list(pledge.defenders)), -np.inf, np.inf)
        if self._roaming:
            until = free_until(search, pledge)
        elif not self._survey.for_keepers:
            outpaced = self._scenario.defender_speeds < self._scenario.attacker_speeds[faced]
            until[~outpaced] = -np.inf
        if not left_open.any():
            return faced, {}
        errands, met = {}, search.threats.copy()
        for attacker, team in pledge.pairs.items():
            narrow = _NARROW * self._scenario.capture_radii[team[0]]
            if until[team[0]] < math.inf:
                met[attacker] = False
            elif search.in_hand(attacker, team) < narrow:
                met[attacker], until[list(team)] = False, -math.inf
                for member in team:
                    goal = outlook.weakest(member, attacker, list(team))
                    errands[member] = Errand(tuple(goal.tolist()))
        keepers = np.flatnonzero(state.available & (until > state.time))
        if len(keepers):
            first, goals = outlook.rounds(keepers, np.flatnonzero(met))
            spare = ~np.isin(keepers, list(pledge.defenders))
            faced[keepers[spare]] = first[spare]
            for keeper, goal in zip(keepers.tolist(), goals.tolist(), strict=True):
                errands[keeper] = Errand(tuple(goal), float(until[keeper]))
        return faced, errands

    def _withdrawals(self, state: State, before: Pledge) -> tuple[Withdrawal, ...]:
        now = self._pledge.attackers
        lost = {j: team for j, team in before.pairs.items() if j not in now}
        gone = [self._scenario.defenders[i].name for i in before.posted if not state.available[i]]
        cause = (
            f"{' and '.join(gone)} dropped out" if gone else "it can now get to a gap in the fence"
        )
        let_in = [j for j in before.locked if j not in now and state.active[j]]
        by_pairs = self._judge.withdrawals(state, lost, {})
        return (*by_pairs, *(Withdrawal(state.time, attacker, cause) for attacker in let_in))
