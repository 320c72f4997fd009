"""A quick way to nearly the best assignment of large teams, and to a bound on it.

Each defender has a price, and each attacker shops for the cheapest teams that could stop it. Prices
rise where demand exceeds one: this solves the linear relaxation, softened by a temperature that
falls. Whatever the prices, no assignment is worth more than all of them together, plus what each
attacker is worth beyond its cheapest team.
"""

import math
from collections.abc import Collection, Iterator

import numpy as np

from ra_core.defence.allocation.judge import Candidate, Judge
from ra_core.defence.allocation.market.clearing import clear, good_buys, rounded
from ra_core.defence.allocation.market.pool import Pool, columns
from ra_core.defence.allocation.tiebreak import as_good, busy_times
from ra_core.numerics.arrays import Floats, lengths
from ra_core.scenario.state import Pairs, State

# Values, prices and temperatures are shares of the greatest priority.
_TEMPERATURES = np.maximum(0.06 * 0.7 ** np.arange(16), 0.006)
_ROUNDING_TEMPERATURE = 0.02
# Before this round the prices are too rough to choose by.
_ROUGH = 3
# A game's next state goes on from the round at which the last one stopped, or from this.
_WARM = 6
# Early prices swing, for want of columns. Of the last ones, this to the power of the round stays.
_INERTIA = 0.7
_IN_DEMAND = 0.005
# On top of each price, so that of two teams that cost nothing the smaller is cheaper.
_FEE = 1e-5
# In a tie-break, the most that time is worth, as a share of the least priority.
_HASTE = 0.25
_TIE_TEMPERATURES = 0.015, 0.01


class Market:
    """Keeps its prices, its columns and its losers from one state of a game to the next.

    Attributes:
        pool: The columns at the state that it was last opened for.
    """

    pool: Pool

    def __init__(self, judge: Judge, landmarks: Floats) -> None:
        self._judge, self._landmarks = judge, landmarks
        self._scale = float(judge.scenario.priorities.max())
        self._worth = judge.scenario.priorities / self._scale
        self._prices = np.zeros(len(judge.scenario.defenders) + 1)
        # Among defenders of one price, each round prefers others.
        shape = len(_TEMPERATURES), len(judge.scenario.defenders)
        self._fees = _FEE * np.random.default_rng(0).uniform(1, 2, shape)
        self._round, self._carried = 0, columns(())

    def open(self, state: State, attackers: list[int], winners: Collection[Candidate]) -> None:
        """Turn to a new state, at which these `attackers` can be stopped."""
        losers = self.pool.losers if self._round else {}
        self.pool, self._state = Pool(self._judge, state, attackers, self._landmarks), state
        self._given = columns(winners)
        self.pool.add(*self._given, sure=True)
        self.pool.add(*self._carried)
        self.pool.recall(losers)

    def trade(self) -> Iterator[tuple[Pairs, float]]:
        """Round by round, disjoint winning pairs, and a bound on the worth of any such."""
        pool, worth, (faced, teams) = self.pool, self._worth, self._given
        if not self._round:
            self._prices = (pool.usefulness / max(pool.usefulness.max(), 1.0)) ** 2
        for number in range(min(self._round, _WARM), len(_TEMPERATURES)):
            asked = self._prices[:-1] + self._fees[number]
            cheapest = pool.shop(asked[None], worth)
            # A standing pair may win on its reserve alone, and so miss a witness.
            np.minimum.at(cheapest, faced, self._prices[teams].sum(axis=1))
            bound = self._scale * float(asked.sum() + (worth - cheapest).clip(0).sum())

            cleared, shares = clear(pool, worth[pool.faced], self._prices, _TEMPERATURES[number])
            self._prices = prices = cleared + _INERTIA ** (number + 1) * (self._prices - cleared)
            pool.verify(shares > _IN_DEMAND)
            values = worth[pool.faced]
            good = good_buys(pool, values, prices)
            self._round, self._carried = number + 1, (pool.faced[good], pool.teams[good])
            ready = number >= _ROUGH
            yield rounded(pool, values, prices, _ROUNDING_TEMPERATURE) if ready else {}, bound

    def sooner_done(self, best: Pairs, kept: Pairs) -> Pairs:
        """The tie-break for large teams: a fixed number of rounds, in which time has a price."""
        judge, state, pool = self._judge, self._state, self.pool
        prices, haste = self._prices, _HASTE * self._worth.min()
        distances = lengths(state.attackers[:, None] - state.defenders) / judge.scenario.size
        pool.add(*columns(best.items()), sure=True)
        options, times = [best], dict[Candidate, float]()
        for temperature in _TIE_TEMPERATURES:
            pool.shop(prices[:-1] + _FEE + haste * distances, self._worth + haste)
            pool.verify(~pool.sure)
            winners = pool.winners
            new = [each for each in winners if each not in times]
            times.update(zip(new, busy_times(judge, state, new, kept).tolist(), strict=True))
            values, busy = self._worth[pool.faced], np.array([times[each] for each in winners])
            values[pool.sure] -= haste * busy / busy.max(initial=1e-300)
            prices, _ = clear(pool, values, prices, temperature)
            options.append(rounded(pool, values, prices, temperature))
        return min(
            (pairs for pairs in options if as_good(judge, pairs, best)),
            key=lambda pairs: sum(times.get(pair, math.inf) for pair in pairs.items()),
        )
