"""Coalitions as tuples of defenders, and as the arrays that the solver and the robots take."""

from collections.abc import Collection

import numpy as np

from ra_core.numerics.arrays import Indices
from ra_core.scenario.state import NOBODY, Coalition, Pairs


def padded(coalitions: Collection[Coalition]) -> Indices:
    """One row per coalition, filled up with NOBODY."""
    width = max(map(len, coalitions), default=0)
    filling = (NOBODY,) * width
    rows = [(*coalition, *filling[len(coalition) :]) for coalition in coalitions]
    return np.array(rows, np.int64).reshape(len(rows), width)


def attacker_of(pairs: Pairs, defenders: int) -> Indices:
    """Each defender's attacker, or NOBODY."""
    faced = [NOBODY] * defenders
    for attacker, coalition in pairs.items():
        for defender in coalition:
            faced[defender] = attacker
    return np.array(faced, np.int64)


def pairs_of(faced: Indices) -> dict[int, Coalition]:
    """The coalition of each attacker that some defender faces."""
    pairs: dict[int, Coalition] = {}
    for defender, attacker in enumerate(faced.tolist()):
        if attacker != NOBODY:
            pairs[attacker] = (*pairs.get(attacker, ()), defender)
    return pairs
