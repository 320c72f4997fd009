"""From the values of a pool's columns to prices, and from prices to pairs."""

import numpy as np

from ra_core.defence.allocation.market.kernels import dive, settle
from ra_core.defence.allocation.market.pool import PLACES, Pool, candidates
from ra_core.numerics.arrays import NOBODY, Flags, Floats
from ra_core.scenario.state import Pairs

_SWEEPS = 50
# As a share of the greatest priority.
_NEAR = 0.1


def clear(pool: Pool, values: Floats, prices: Floats, temperature: float) -> tuple[Floats, Floats]:
    """Prices nearer to those that clear the market, and each column's share."""
    ease, shares = np.exp(-prices / temperature), np.empty(len(values))
    settle(pool.faced, pool.teams, np.exp(values / temperature), ease, _SWEEPS, shares)
    return -temperature * np.log(ease), shares


def good_buys(pool: Pool, values: Floats, prices: Floats) -> Flags:
    """The winners that gain nearly as much as their attacker's best."""
    gains = np.where(pool.sure, values - prices[pool.teams].sum(axis=1), -np.inf)
    best = np.full(pool.attackers, -np.inf)
    np.maximum.at(best, pool.faced, gains)
    return np.asarray(gains > best[pool.faced] - _NEAR)


def rounded(pool: Pool, values: Floats, prices: Floats, temperature: float) -> Pairs:
    """Disjoint winners of great total value."""
    good, chosen = good_buys(pool, values, prices), np.full((pool.attackers, PLACES), NOBODY)
    appeal, ease = np.exp(values[good] / temperature), np.exp(-prices / temperature)
    dive(pool.faced[good], pool.teams[good], appeal, ease, np.zeros(len(ease), bool), chosen)
    faced = np.flatnonzero(chosen[:, 0] != NOBODY)
    return dict(candidates(faced, chosen[faced]))
