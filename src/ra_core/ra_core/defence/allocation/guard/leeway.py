"""Keeping a promise at the least cost, so that defenders are free to stop more than it."""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from ra_core.defence.allocation.guard.pledge import Amount, Pledge, amount_of
from ra_core.defence.allocation.guard.search import Search
from ra_core.numerics.arrays import Floats, Indices
from ra_core.scenario.state import Pairs

# A lead of so many capture radii is as good as any.
_AMPLE = 4


def lightest(search: Search, kept: Pledge, owed: Amount, wishes: Indices) -> Pledge:
    """A pledge that still covers what is owed, and ties the defenders down little.

    Args:
        wishes: The attacker that each defender (N,) would meet first as a keeper.
    """
    singles = Pledge(_easy_pairs(search, owed.number, wishes))
    if search.amount(singles).covers(owed):
        return singles
    scenario, leads = search.scenario, search.in_hand
    burdens = sorted(kept.pairs, key=lambda j: (-len(kept.pairs[j]), leads(j, kept.pairs[j])))
    if kept.manning:
        soonest = search.muster(kept.manning.layout).soonest
        burdens = sorted(kept.locked, key=soonest.__getitem__) + burdens
    needed = kept.attackers
    for attacker in burdens:
        if amount_of(scenario, needed - {attacker}).covers(owed):
            needed.remove(attacker)
    pairs = {j: team for j, team in kept.pairs.items() if j in needed}
    locked = tuple(j for j in kept.locked if j in needed)
    lighter = Pledge(
        pairs, {i: g for i, g in kept.gates.items() if any(i in t for t in pairs.values())}
    )
    return (
        replace(lighter, manning=kept.manning._replace(locked=locked))
        if kept.manning and locked
        else lighter
    )


def free_until(search: Search, pledge: Pledge) -> Floats:
    """The game time (N,) up to which each defender may keep goal, and its post still be in time.

    A lead shrinks by no more than twice the defender's travel: its own, and the attacker's.
    """
    scenario, margins = search.scenario, search.judge.margins
    until = np.full(len(scenario.defenders), math.inf)
    until[list(pledge.gates)] = -math.inf
    if manning := pledge.manning:
        # A tick may begin just before the time is up, and what is left must still earn the promise.
        needs = (4 * margins.steering + 2 * margins.reserve)[manning.holders]
        spare = search.muster(manning.layout).spare_metres(manning) - needs
        seconds = spare / (2 * scenario.defender_speeds[manning.holders])
        until[manning.holders] = search.state.time + seconds
    return until


def _easy_pairs(search: Search, count: int, wishes: Indices) -> Pairs:
    """Up to so many single defenders that win, with ample leads or against whom they wish."""
    alone, state = search.outlook.alone, search.state
    eligible = np.isin(np.arange(len(alone)), search.judge.eligible(state))
    ours, theirs = np.nonzero((alone > 0) & eligible[:, None])
    if not 0 < count <= min(len(set(ours)), len(set(theirs))):
        return {}
    wins, _ = search.judge.check(
        state, [(j, (i,)) for i, j in zip(ours.tolist(), theirs.tolist(), strict=True)]
    )
    ours, theirs = ours[wins], theirs[wins]
    ease = np.minimum(alone[ours, theirs] / (_AMPLE * search.scenario.capture_radii[ours]), 1.0)
    # The last columns are for those who are let off, and are all taken.
    gains = np.full((len(alone), alone.shape[1] + len(alone) - count), 3.0 * len(alone))
    gains[:, : alone.shape[1]] = -3.0 * len(alone)
    gains[ours, theirs] = np.sqrt(ease) + (wishes[ours] == theirs)
    chosen = zip(*linear_sum_assignment(gains, maximize=True), strict=True)
    return {int(j): (int(i),) for i, j in chosen if j < alone.shape[1] and gains[i, j] >= 0}
