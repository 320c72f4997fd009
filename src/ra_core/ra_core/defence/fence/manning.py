"""Who stands at which post, and which attackers that locks out.

A defender runs to its post and stays. An attacker is locked out if it starts outside the cut, and
each piece is covered for good before the attacker can be there.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from ra_core.defence.fence.layouts import Layout
from ra_core.defence.fence.runs import Runs
from ra_core.numerics.arrays import Flags, Floats, Indices
from ra_core.scenario.duties import Fence

# How much an attacker that got past the last try counts in the next.
_GIVEN_UP = 0.15
_TRIES = 3


class Manning(NamedTuple):
    """The defender (K,) for each post of a layout, and the attackers that this locks out."""

    layout: Layout
    holders: Indices
    locked: tuple[int, ...]


class Muster:
    """One layout at one moment.

    Attributes:
        soonest: The least seconds until each attacker (M,) is at the cut.
    """

    def __init__(self, layout: Layout, runs: Runs) -> None:
        self.layout, self._runs = layout, runs
        self._scenario, self._state = runs.scenario, runs.state
        self._posts = np.arange(len(layout.posts))
        order, starts, self._panels = layout.patches
        self._arrivals = np.minimum.reduceat(runs.arrivals(layout.cut)[:, order], starts, axis=1)
        self.soonest = self._arrivals.min(axis=1)
        self._to_posts, to_cover = runs.to_cover(layout)
        self._to_cover = np.maximum.reduceat(to_cover[:, order], starts, axis=1)

    def kept(self, manning: Manning) -> Manning:
        """With those of its attackers that are still locked out, if need be on the reserve."""
        in_time = self._in_time(self._runs.margins.steering)[manning.holders, self._posts]
        still = in_time.all(axis=0) & self._state.active
        return manning._replace(locked=tuple(j for j in manning.locked if still[j]))

    def best(self, wanted: Flags, elsewhere: Floats) -> Manning | None:
        """The manning that is found to lock out most of the `wanted` attackers (M,), by worth.

        Args:
            elsewhere: What each defender (N,) may be worth if it gets no post.
        """
        in_time, worth = self._promising, self._scenario.priorities * wanted
        worth = worth * in_time.any(axis=0).all(axis=0)
        weights, best, most = worth, np.zeros(len(wanted), bool), 0.0
        for _ in range(_TRIES if worth.any() else 0):
            holders = self._matched(~in_time @ weights + elsewhere[:, None] / _TRIES)
            locked = in_time[holders, self._posts].all(axis=0)
            weights = weights * np.where(locked, 1.0, _GIVEN_UP)
            if worth @ locked >= most:
                best, most = locked & (worth > 0), float(worth @ locked)
        if not worth.any():
            return None
        allowed = np.asarray(in_time[:, :, best].all(axis=2))
        for attacker in sorted(np.flatnonzero((worth > 0) & ~best), key=lambda j: -self.soonest[j]):
            narrower = allowed & in_time[:, :, attacker]
            if narrower[self._matched(np.where(narrower, 0.0, 1.0)), self._posts].all():
                allowed, best[attacker] = narrower, True
        return self._manned(allowed, best, elsewhere) if best.any() else None

    def closed(self, manning: Manning) -> bool:
        patch_holders = np.repeat(
            manning.holders, np.diff([*self._panels, self._arrivals.shape[1]])
        )
        return bool((self._to_cover[patch_holders, np.arange(len(patch_holders))] <= 0).all())

    def fence(self, manning: Manning) -> Fence:
        posts = zip(manning.holders.tolist(), map(tuple, self.layout.posts.tolist()), strict=True)
        return Fence(dict(posts), manning.locked, self.layout.cut.lines, self.closed(manning))

    def spare_metres(self, manning: Manning) -> Floats:
        """By how much each holder's whole run (K,) could be longer."""
        soonest = np.minimum.reduceat(
            self._arrivals[list(manning.locked)].min(axis=0), self._panels
        )
        speeds = self._scenario.defender_speeds[manning.holders]
        return np.asarray(speeds * soonest - self._to_posts[manning.holders, self._posts])

    @cached_property
    def _promising(self) -> Flags:
        margins = self._runs.margins
        in_time = self._in_time(margins.steering + margins.reserve)
        return in_time & self._runs.undisturbed(self.layout, self._to_posts)[..., None]

    def _in_time(self, needs: Floats) -> Flags:
        """Whether each defender closes each panel before each attacker can be there (N, K, M)."""
        times = (self._to_cover + needs[:, None]) / self._scenario.defender_speeds[:, None]
        times[self._to_cover <= 0] = -np.finfo(float).max
        return np.logical_and.reduceat(times[..., None] < self._arrivals.T, self._panels, axis=1)

    def _manned(self, allowed: Flags, locked: Flags, elsewhere: Floats) -> Manning:
        costs = (len(allowed) + elsewhere.sum()) * ~allowed + elsewhere[:, None]
        return Manning(self.layout, self._matched(costs), tuple(np.flatnonzero(locked).tolist()))

    def _matched(self, costs: Floats) -> Indices:
        """The cheapest holders (K,). Among equals, short runs, which do not cross."""
        runs = np.minimum(self._to_posts / self._scenario.size, 10.0) ** 2
        return np.asarray(linear_sum_assignment((costs + runs / (1000 * len(self._posts))).T)[1])
