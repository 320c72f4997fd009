"""Runs a user's allocator as it is, and checks for itself what that promises."""

import operator
from collections.abc import Mapping
from itertools import compress
from typing import Any

import numpy as np

from ra_core.defence.allocation.judge import Judge
from ra_core.defence.coalitions import attacker_of, pairs_of
from ra_core.errors import RunError
from ra_core.rules.plugins import Strategy
from ra_core.scenario.state import Assignment, Coalition, Pairs, State


class Audited:
    """Wraps an allocator that returns {attacker: defenders} by index, or an `Assignment`."""

    def __init__(self, judge: Judge, allocate: Strategy) -> None:
        self.winning: Pairs = {}
        self._judge, self._allocate = judge, allocate

    def __call__(self, state: State) -> Assignment:
        judge, before, returned = self._judge, self.winning, self._allocate(state)
        pairs = _checked_pairs(returned, state)
        eligible = set(judge.eligible(state).tolist())
        claims = {
            attacker: tuple(member for member in coalition if member in eligible)
            for attacker, coalition in pairs.items()
            if state.active[attacker] and eligible.intersection(coalition)
        }
        new = [claim for claim in claims.items() if claim[0] not in before]
        kept = judge.still_winning(state, {j: claims[j] for j in claims if j in before})
        self.winning = kept | dict(compress(new, judge.check(state, new)[0]))
        return Assignment(
            attacker_of(pairs, len(state.defenders)),
            self.winning,
            returned.checks if isinstance(returned, Assignment) else 0,
            judge.withdrawals(state, before, self.winning),
            shut_out=judge.shut_out(state),
        )


def _checked_pairs(returned: Any, state: State) -> dict[int, Coalition]:
    if isinstance(returned, Assignment):
        returned = pairs_of(np.asarray(returned.attacker_of))
    wanted = "a mapping from an attacker's index to its defenders' indices"
    try:
        if not isinstance(returned, Mapping):
            raise TypeError
        pairs = {_index(j): tuple(map(_index, coalition)) for j, coalition in returned.items()}
    except (TypeError, ValueError):
        raise RunError(f"the allocator returned {returned!r}, not {wanted}") from None
    used = [member for coalition in pairs.values() for member in coalition]
    if len(used) > len(set(used)):
        raise RunError(f"the allocator used a defender twice: {pairs}")
    if set(used) - set(range(len(state.defenders))) or set(pairs) - set(range(len(state.active))):
        raise RunError(f"the allocator named a robot that does not exist: {pairs}")
    return pairs


def _index(value: Any) -> int:
    """`int` would misread a mask or a fraction as indices."""
    if isinstance(value, bool | np.bool_):
        raise TypeError
    return operator.index(value)
