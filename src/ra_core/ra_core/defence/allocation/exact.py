"""The exact allocator: the best assignment there is, under MDEA's monotonic rule."""

import math
import time
from contextlib import suppress

import numpy as np

from ra_core.defence.allocation.hilp import hilp
from ra_core.defence.allocation.judge import Judge
from ra_core.defence.allocation.mdea import improves, with_greedy_spares, with_hopes
from ra_core.defence.allocation.optimum import Optimiser
from ra_core.defence.allocation.tiebreak import soonest_done
from ra_core.defence.allocation.witnesses import CoalitionSearch, check_time, landmarks
from ra_core.errors import InputError
from ra_core.scenario.state import Assignment, Pairs, State

# Equally good assignments drift apart slowly, so they are compared at every so many calls only.
_CALLS_PER_TIE_BREAK = 5
# From so many stoppable attackers times defenders, a market is quicker than linear programs.
_LARGE = 1200


class Exact:
    """Maximises the total priority of the attackers that are sure to be stopped.

    Args:
        time_budget: Seconds after which it settles for the best found, which is never worse
            than HILP's. HILP itself, and a step that has begun, are not cut short.

    Attributes:
        winning: The pairs promised at the last call.
    """

    def __init__(self, judge: Judge, time_budget: float = math.inf) -> None:
        if not time_budget >= 0:
            raise InputError(f"the time budget must be 0 or more seconds, not {time_budget}")
        self.winning: Pairs = {}
        self._judge, self._time_budget = judge, time_budget
        self._landmarks = landmarks(judge.scenario)
        self._calls, self._market, scenario = 0, None, judge.scenario
        if scenario.arena.plain and len(scenario.attackers) * len(scenario.defenders) >= _LARGE:
            from ra_core.defence.allocation.market import Market

            self._market = Market(judge, self._landmarks)

    def __call__(self, state: State) -> Assignment:
        judge, before, checks = self._judge, self.winning, self._judge.checks
        deadline = time.monotonic() + self._time_budget
        kept = judge.still_winning(state, before)
        active, team = np.flatnonzero(state.active), judge.eligible(state)
        wins, _ = judge.against_team(state, active, team)
        stoppable = sorted({*active[wins].tolist(), *kept})

        search = CoalitionSearch(judge, state, stoppable, self._landmarks, deadline)
        optimiser = Optimiser(judge, search, stoppable, kept, deadline)
        if not optimiser.proved:
            optimiser.offer(hilp(judge, state))
        market = self._market if len(stoppable) * len(team) >= _LARGE else None
        with suppress(TimeoutError):
            if market:
                check_time(deadline)
                market.open(state, stoppable, sorted({*kept.items(), *optimiser.pairs.items()}))
                optimiser.run_after(market)
            else:
                optimiser.run()
        self.winning = optimiser.pairs if improves(judge, optimiser.pairs, kept) else kept
        if self.winning != before or self._calls % _CALLS_PER_TIE_BREAK == 0:
            with suppress(TimeoutError):
                check_time(deadline)
                self.winning = (
                    market.sooner_done(self.winning, kept)
                    if market
                    else soonest_done(judge, state, search, self.winning, kept, deadline)
                )
        self._calls += 1

        # A spare defender matters where the team as a whole can still win.
        pairs = with_hopes(judge, state, self.winning)
        hopeful = [attacker for attacker in stoppable if attacker not in pairs]
        shut_out = judge.shut_out(state)
        return Assignment(
            with_greedy_spares(state, pairs, hopeful, shut_out),
            self.winning,
            judge.checks - checks,
            judge.withdrawals(state, before, self.winning),
            optimiser.upper_bound,
            optimiser.reaches_bound(self.winning),
            shut_out,
        )
