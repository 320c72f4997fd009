"""Finds winning coalitions without listing them all.

A witness is a point of the target that an attacker can reach unless a defender cuts it off. A
coalition wins only if it holds, for each witness, one of the defenders who do. So only such
coalitions are tried, and each that loses yields a new witness, which rules out many more.
"""

import time
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, islice, product
from typing import NamedTuple

import numpy as np

from ra_core.defence.allocation.bits import members
from ra_core.defence.allocation.judge import Candidate, Judge
from ra_core.geometry.shapes import Intersection
from ra_core.numerics.arrays import Floats
from ra_core.scenario import Scenario
from ra_core.scenario.state import Coalition, State

Prices = Sequence[float]


class _PriceList(NamedTuple):
    """`cheapest[k]` is the set of the k cheapest defenders."""

    each: Prices
    rising: list[float]
    cheapest: list[int]


@lru_cache(maxsize=1)
def _price_list(prices: Prices) -> _PriceList:
    order = sorted(range(len(prices)), key=prices.__getitem__)
    return _PriceList(prices, sorted(prices), [0, *accumulate(1 << member for member in order)])


def check_time(deadline: float) -> None:
    if time.monotonic() >= deadline:
        raise TimeoutError


def landmarks(scenario: Scenario) -> Floats:
    """Points around the rim of the target. They are witnesses for every attacker."""
    if not scenario.arena.plain:  # There the judge finds its own witnesses.
        return np.zeros((1, scenario.dimension))
    low, high = scenario.target.bounds
    directions = np.array(list(product((-1.0, 0.0, 1.0), repeat=scenario.dimension)))
    around = (low + high) / 2 + directions * (high - low)
    points = Intersection((scenario.target, scenario.domain)).project(around)
    _, distinct = np.unique(((points - low) / scenario.size).round(6), axis=0, return_index=True)
    return points[distinct]


class CoalitionSearch:
    """The irreducible winning coalitions at one state, found as they are asked for.

    Attributes:
        attackers: Those searched for.
        found: The winning candidates so far, in order.
    """

    def __init__(
        self, judge: Judge, state: State, attackers: list[int], points: Floats, deadline: float
    ) -> None:
        self.attackers = attackers
        self.found: dict[Candidate, None] = {}
        self._judge, self._state, self._deadline = judge, state, deadline
        self._eligible = np.zeros(len(state.defenders), bool)
        self._eligible[judge.eligible(state)] = True
        # For each attacker and witness, the set of defenders who cut the witness off.
        self._cutters: dict[int, list[int]] = {attacker: [] for attacker in attackers}
        self._landmarks = list(points)

    def more(
        self, budgets: Mapping[int, float], prices: Callable[[int], Prices], limit: int
    ) -> list[Candidate]:
        """New winners, up to `limit` an attacker, whose members' prices stay under its budget.

        `prices` gives each defender's price for an attacker. An attacker gets none only if it
        has none.

        Raises:
            TimeoutError: The deadline has passed.
        """
        while self._landmarks:
            check_time(self._deadline)
            witness = np.tile(self._landmarks.pop(), (len(self.attackers), 1))
            self._learn([(attacker, ()) for attacker in self.attackers], witness)
        winners: list[Candidate] = []
        wanting = [attacker for attacker, budget in budgets.items() if budget > 0]
        lists = {attacker: _price_list(tuple(prices(attacker))) for attacker in wanting}
        while wanting:
            tried = [
                (j, coalition)
                for j in wanting
                for coalition in islice(self._untried(j, budgets[j], lists[j]), limit)
            ]
            wins, solutions = self._judge.check(self._state, tried)
            winners += [tried[k] for k in np.flatnonzero(wins)]
            self.found |= dict.fromkeys(winners)
            witnesses = solutions["waypoint"][~wins, : self._judge.scenario.dimension]
            self._learn([tried[k] for k in np.flatnonzero(~wins)], witnesses)
            wanting = sorted({j for j, _ in tried} - {j for j, _ in winners})
        return winners

    def adopt(self, winners: Sequence[Candidate], losers: Mapping[Candidate, Floats]) -> None:
        """Take over what another search found at this state; each loser with its witness."""
        self.found |= dict.fromkeys(winners)
        if losers:
            self._learn(list(losers), np.array(list(losers.values())))

    def _learn(self, losers: Sequence[Candidate], witnesses: Floats) -> None:
        cutting = self._judge.cutters(self._state, losers, witnesses)
        rows = np.packbits(cutting & self._eligible, axis=1, bitorder="little")
        for (attacker, coalition), row in zip(losers, rows, strict=True):
            cutters, known = int.from_bytes(row, "little"), self._cutters[attacker]
            for member in coalition:  # On the edge of its reach, and it has just lost.
                cutters &= ~(1 << member)
            if all(other & ~cutters for other in known):
                known[:] = [other for other in known if cutters & ~other]
                known.append(cutters)
                known.sort(key=int.bit_count)

    def _untried(self, attacker: int, budget: float, prices: _PriceList) -> Iterator[Coalition]:
        """Coalitions that cut off every known witness with no member to spare, smallest first."""
        check_time(self._deadline)
        cutters = self._cutters[attacker]
        for size in range(1, self._judge.largest_coalition + 1):
            for coalition in _hitting_sets(cutters, size, -1, budget, prices):
                ordered = tuple(sorted(coalition))
                if (attacker, ordered) not in self.found and _all_needed(ordered, cutters):
                    yield ordered


def _hitting_sets(
    sets: list[int], size: int, allowed: int, budget: float, prices: _PriceList
) -> Iterator[Coalition]:
    """`size` of the `allowed` defenders, together under budget, with one in each of `sets`."""
    allowed &= prices.cheapest[bisect_left(prices.rising, budget)]
    choices = allowed & sets[0]
    for other in sets:
        if size == 1:
            choices &= other
        if not (choices and allowed & other):
            return
    for member in sorted(members(choices), key=prices.each.__getitem__):
        bit = 1 << member
        allowed &= ~bit
        if size == 1:
            yield (member,)
        elif missed := [other for other in sets if not other & bit]:
            left = budget - prices.each[member]
            for rest in _hitting_sets(missed, size - 1, allowed, left, prices):
                yield (member, *rest)


def _all_needed(coalition: Coalition, sets: list[int]) -> bool:
    bits = sum(1 << member for member in coalition)
    return {other & bits for other in sets} >= {1 << member for member in coalition}
