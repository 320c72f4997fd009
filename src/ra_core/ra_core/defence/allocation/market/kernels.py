"""The market's inner loops. A column is an attacker in `faced`, and a row of `teams`.

A team has three places, and an empty one holds NOBODY. So that this needs no test, `ease` has an
entry more than there are defenders, which NOBODY indexes.
"""

import numpy as np
from numba import boolean, float64, int64

from ra_core.numerics.arrays import NOBODY, Flags, Floats, Indices
from ra_core.numerics.jit import compiled_for, inner

# No price's exponential falls below this, so that none is lost to underflow.
_TINY = 1e-80
# A dive takes together the columns whose share is at least this much of the largest.
_NEARLY = 0.7
_SWEEPS_PER_STAGE = 8

_INTS, _ROWS, _FLOATS, _TABLE = int64[::1], int64[:, ::1], float64[::1], float64[:, ::1]


@inner
def _outdone(cut: int, cheaper: Indices, count: int) -> bool:
    """Whether a defender adds nothing to one of the cheaper ones."""
    for k in range(count):
        if not cut & ~cheaper[k]:
            return True
    return cut == 0


@inner
def _rank(teams: Indices, costs: Floats, cost: float, team: tuple[int, int, int]) -> None:
    place = len(costs) - 1
    while place and costs[place - 1] > cost:
        costs[place] = costs[place - 1]
        for k in range(3):
            teams[place, k] = teams[place - 1, k]
        place -= 1
    costs[place] = cost
    teams[place, 0], teams[place, 1], teams[place, 2] = team


@inner
def _fill(array: Floats, value: float) -> None:
    for index in range(len(array)):
        array[index] = value


@inner
def _free(chosen: Indices, team: Indices, taken: Flags) -> bool:
    return bool(chosen[0] == NOBODY and not taken[team[0]] | taken[team[1]] | taken[team[2]])


@compiled_for(_ROWS, _INTS, _ROWS, _TABLE, int64, float64, int64[:, :, ::1], _TABLE)
def cheapest_covers(
    cut: Indices,
    known: Indices,
    orders: Indices,
    price_lists: Floats,
    largest: int,
    slack: float,
    teams: Indices,
    costs: Floats,
) -> None:
    """For each attacker, some cheap teams that cut off all its witnesses, with the cheapest first.

    Args:
        cut: The witnesses (M, N), as bits, that each defender cuts off; `known` (M,) has them all.
        orders: The defenders by rising price, in each of the (M, N) or (1, N) `price_lists`.
        slack: How much dearer than the cheapest another team may be.
        teams: Gets them (M, K, 3).
        costs: Holds the budget (M, K) on entry, and gets their prices.
    """
    useful, their_cut = np.empty(cut.shape[1], np.int64), np.empty(cut.shape[1], np.int64)
    for j in range(len(known)):
        count, limit, prices = 0, costs[j, -1], price_lists[j % len(orders)]
        for i in orders[j % len(orders)]:
            if prices[i] >= limit:
                break
            left = known[j] & ~cut[j, i]
            if _outdone(cut[j, i], their_cut, count):
                continue
            cost, first, second = prices[i], NOBODY, NOBODY
            if left:
                cost = limit
                for a in range(count if largest > 1 else 0):
                    both, rest = prices[i] + prices[useful[a]], left & ~their_cut[a]
                    if both >= cost:
                        break
                    if not rest:
                        cost, first, second = both, useful[a], NOBODY
                    for b in range(a if largest > 2 and rest else 0):
                        if both + prices[useful[b]] >= cost:
                            break
                        others = their_cut[a] | their_cut[b]
                        if not rest & ~their_cut[b] and others != known[j]:
                            cost, first, second = both + prices[useful[b]], useful[a], useful[b]
                useful[count], their_cut[count] = i, cut[j, i]
                count += 1
            if cost < limit:
                _rank(teams[j], costs[j], cost, (i, first, second))
                limit = min(costs[j, -1], costs[j, 0] + slack)


@compiled_for(_INTS, _ROWS, _FLOATS, _FLOATS, int64, _FLOATS)
def settle(
    faced: Indices, teams: Indices, appeal: Floats, ease: Floats, sweeps: int, shares: Floats
) -> None:
    """Sinkhorn's scaling: change each defender's `ease` until it is wanted at most once.

    At a temperature T, a column's `appeal` is exp(value / T), and `ease` is exp(-price / T). Each
    attacker splits itself into `shares` of its columns, by their appeal times their members' ease.
    """
    attackers = 0
    for j in faced:
        attackers = max(attackers, j + 1)
    totals, loads = np.empty(attackers), np.empty(len(ease))
    for _ in range(sweeps):
        _fill(totals, 1.0)
        _fill(loads, _TINY)
        for k in range(len(shares)):
            shares[k] = appeal[k] * ease[teams[k, 0]] * ease[teams[k, 1]] * ease[teams[k, 2]]
            totals[faced[k]] += shares[k]
        for k in range(len(shares)):
            shares[k] /= totals[faced[k]]
            for place in range(3):
                loads[teams[k, place]] += shares[k]
        for i in range(len(ease) - 1):
            ease[i] = min(1.0, max(_TINY, ease[i] / min(max(loads[i], 0.25), 4.0)))


@compiled_for(_INTS, _ROWS, _FLOATS, _FLOATS, boolean[::1], _ROWS)
def dive(
    faced: Indices, teams: Indices, appeal: Floats, ease: Floats, taken: Flags, chosen: Indices
) -> None:
    """Take the columns with the largest shares, settle the rest anew, and so on to the end.

    It uses up its first five arguments. `chosen` (M, 3) gets each attacker's team.
    """
    left = len(faced)
    while left:
        shares, most = np.empty(left), 0.0
        settle(faced, teams, appeal, ease, _SWEEPS_PER_STAGE, shares)
        for share in shares:
            most = max(most, share)
        for k in range(left):
            if shares[k] >= _NEARLY * most and _free(chosen[faced[k]], teams[k], taken):
                for place in range(3):
                    member = chosen[faced[k], place] = teams[k, place]
                    taken[member] = member != NOBODY
        left = 0
        for k in range(len(shares)):
            if _free(chosen[faced[k]], teams[k], taken):
                faced[left], appeal[left] = faced[k], appeal[k]
                for place in range(3):
                    teams[left, place] = teams[k, place]
                left += 1
