"""The true optimum of the paper's integer program, by column generation.

The linear relaxation over the coalitions found so far puts a price on each defender. A coalition
that is not yet found can improve on it only by costing less than its attacker is worth. Once there
is no such coalition, the relaxation's value bounds every assignment.
"""

import math
import time
from typing import TYPE_CHECKING

from ra_core.defence.allocation.judge import Candidate, Judge
from ra_core.defence.allocation.linear import PackingProgram, Relaxation, solve_packing
from ra_core.defence.allocation.witnesses import CoalitionSearch, check_time
from ra_core.progress import while_waiting
from ra_core.scenario.state import Coalition, Pairs

if TYPE_CHECKING:
    from ra_core.defence.allocation.market import Market

_COALITIONS_PER_ROUND = 4
# As a share of the greatest priority.
_ROUNDING = 1e-7


class Optimiser:
    """Raises the worth of `pairs` and lowers `upper_bound` until they meet, or the deadline passes.

    Args:
        attackers: Those that the whole team could stop.
        start: Winning pairs to improve on.
    """

    def __init__(
        self,
        judge: Judge,
        search: CoalitionSearch,
        attackers: list[int],
        start: Pairs,
        deadline: float,
    ) -> None:
        self._judge, self._search, self._deadline = judge, search, deadline
        self._worth = {j: float(judge.scenario.priorities[j]) for j in attackers}
        self._rounding = _ROUNDING * max(self._worth.values(), default=0.0)
        # Two assignments that differ in worth differ by at least this.
        whole = all(worth.is_integer() for worth in self._worth.values())
        self._grain = math.gcd(*map(int, self._worth.values())) if whole else 0
        dearest = sorted(self._worth.values(), reverse=True)[: len(judge.scenario.defenders)]
        self.pairs, self.upper_bound = start, float(sum(dearest))

    @property
    def proved(self) -> bool:
        return self.reaches_bound(self.pairs)

    def reaches_bound(self, pairs: Pairs) -> bool:
        return self._judge.worth(pairs) >= self.upper_bound - self._rounding

    def offer(self, pairs: Pairs) -> None:
        """Take these winning pairs, if they are worth more."""
        if self._judge.worth(pairs) > self._judge.worth(self.pairs) + self._rounding:
            self.pairs = pairs

    def run_after(self, market: "Market") -> None:
        """Like `run`, but only on what the market leaves open."""
        if self.proved:
            return
        for pairs, bound in market.trade():
            self.offer(pairs)
            self._bound_by(bound)
            if self.proved:
                return
            check_time(self._deadline)
        self._search.adopt(market.pool.winners, market.pool.losers)
        with while_waiting(self._progress):
            self.run()

    def run(self) -> None:
        """Raises TimeoutError if cut short; the pairs and the bound hold all the same."""
        if self.proved:
            return
        relaxation = self._relax()
        if self.proved:
            return
        value = sum(relaxation.attacker_prices.values()) + sum(relaxation.defender_prices.values())
        self._bound_by(value)
        limit = _COALITIONS_PER_ROUND
        while not self.proved:
            self._pack(relaxation, value)
            # A better assignment overpays, over all its coalitions, by no more than this.
            gap = value - self._judge.worth(self.pairs) - self._grain
            if not self.proved and not self._more(relaxation, gap + self._rounding, limit):
                self.upper_bound = self._judge.worth(self.pairs)
            limit *= 4

    def _relax(self) -> Relaxation:
        program, relaxation = PackingProgram(whole=False), Relaxation([], {}, {})
        columns: list[Candidate] = []
        first = list(self._search.found) or self._more(relaxation, 0.0, _COALITIONS_PER_ROUND)
        new = [*self.pairs.items(), *first]
        while new and not self.proved:
            columns += new
            for candidate in new:
                program.add(candidate, self._worth[candidate[0]])
            relaxation = program.relax()
            self.offer(_rounded(columns, relaxation.shares))
            new = self._more(relaxation, -self._rounding, _COALITIONS_PER_ROUND)
        return relaxation

    def _more(self, relaxation: Relaxation, allowance: float, limit: int) -> list[Candidate]:
        spent, prices = relaxation.attacker_prices, relaxation.defender_prices
        budgets = {j: worth - spent.get(j, 0.0) + allowance for j, worth in self._worth.items()}
        by_defender = [prices.get(i, 0.0) for i in range(len(self._judge.scenario.defenders))]
        return self._search.more(budgets, lambda _: by_defender, limit)

    def _pack(self, relaxation: Relaxation, value: float) -> None:
        """Choose among the coalitions that overpay so little that they could be part of better."""
        gap = value - self._judge.worth(self.pairs) - self._grain + self._rounding
        spent, prices = relaxation.attacker_prices, relaxation.defender_prices
        hopeful = [
            (j, team)
            for j, team in self._search.found
            if spent.get(j, 0.0) + sum(prices.get(i, 0.0) for i in team) - self._worth[j] <= gap
        ]
        candidates = list(dict.fromkeys([*self.pairs.items(), *hopeful]))
        values = [self._worth[attacker] for attacker, _ in candidates]
        packing = solve_packing(candidates, values, self._deadline - time.monotonic())
        self.offer(dict(candidates[k] for k in packing.chosen))
        if not packing.optimal:
            raise TimeoutError

    def _bound_by(self, value: float) -> None:
        if self._grain:
            value = self._grain * math.floor(value / self._grain + 1e-3)
        self.upper_bound = min(self.upper_bound, float(value))

    def _progress(self) -> str:
        return (
            f"exact is sure of {self._judge.worth(self.pairs):g}, and is finding out whether up to "
            f"{self.upper_bound:g} can be had. A time budget would cut this short."
        )


def _rounded(columns: list[Candidate], shares: list[float]) -> Pairs:
    """The candidates in order of their shares, each taken if its robots are still free."""
    pairs: dict[int, Coalition] = {}
    taken: set[int] = set()
    for index in sorted(range(len(columns)), key=lambda k: -shares[k]):
        attacker, coalition = columns[index]
        if attacker not in pairs and taken.isdisjoint(coalition):
            pairs[attacker] = coalition
            taken.update(coalition)
    return pairs
