"""`encounters` for very many robots: slab by slab, as those far apart cannot meet in one step."""

import numpy as np

from ra_core.numerics.arrays import Flags, Floats, Indices
from ra_core.rules import encounters

# With fewer robots, it is quicker to go through all pairs.
SWARM = 1200
_PER_SLAB = 100


def least_separation(before: Floats, after: Floats) -> float:
    along, travel = _along(before, after)
    order = along.argsort()
    along, before, after = along[order], before[order], after[order]
    least = encounters.least_separation(before[:_PER_SLAB], after[:_PER_SLAB])
    for start in range(0, len(order), _PER_SLAB):
        last = along[start : start + _PER_SLAB][-1]
        slab = slice(start, along.searchsorted(last + least + 2 * travel, "right"))
        least = min(least, encounters.least_separation(before[slab], after[slab]))
    return least


def watch_attackers(
    before: Floats,
    after: Floats,
    radii: Floats,
    available: Flags,
    active: Flags,
    leeway: Floats,
    captors: Indices,
    shares: Floats,
) -> bool:
    (along, travel), eventful = _along(before, after), False
    ours, theirs = np.split(along, [len(radii)])
    reach, order = radii.max(initial=0.0) + 2 * travel, theirs.argsort()
    for start in range(0, len(order), _PER_SLAB):
        slab = order[start : start + _PER_SLAB]
        near = np.flatnonzero(
            (ours >= theirs[slab[0]] - reach) & (ours <= theirs[slab[-1]] + reach)
        )
        robots = np.concatenate([near, len(radii) + slab])
        watched = leeway[slab], np.zeros_like(slab), shares[slab]
        eventful |= encounters.watch_attackers(
            before[robots], after[robots], radii[near], available[near], active[slab], *watched
        )
        leeway[slab], captors[slab], shares[slab] = watched
        captors[slab] = np.append(near, 0)[captors[slab]]
    return eventful


def _along(before: Floats, after: Floats) -> tuple[Floats, float]:
    """Each robot's place along the longest axis, and the most that any moves along it."""
    axis = np.ptp(before, axis=0).argmax()
    return before[:, axis], float(np.abs(after[:, axis] - before[:, axis]).max())
