"""Monotonic defence enhancement allocation (MDEA): the paper's allocator."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ra_core.defence.allocation.hilp import hilp
from ra_core.defence.allocation.judge import Judge
from ra_core.defence.coalitions import attacker_of
from ra_core.numerics.arrays import Indices, lengths
from ra_core.scenario.state import NOBODY, Assignment, Pairs, State


class Mdea:
    """Keeps its winning pairs until HILP finds strictly better ones, so the promise never falls.

    Attributes:
        winning: The pairs promised at the last call.
    """

    def __init__(self, judge: Judge) -> None:
        self.winning: Pairs = {}
        self._judge = judge

    def __call__(self, state: State) -> Assignment:
        judge, before, checks = self._judge, self.winning, self._judge.checks
        self.winning = judge.still_winning(state, before)
        if len(self.winning) < np.count_nonzero(state.active):
            proposed = hilp(judge, state)
            if improves(judge, proposed, self.winning):
                self.winning = proposed
        shut_out = judge.shut_out(state)
        faced = with_greedy_spares(state, with_hopes(judge, state, self.winning), harmless=shut_out)
        withdrawn = judge.withdrawals(state, before, self.winning)
        return Assignment(faced, self.winning, judge.checks - checks, withdrawn, shut_out=shut_out)


def improves(judge: Judge, proposed: Pairs, kept: Pairs) -> bool:
    """The monotonic rule. The count must not fall either, for that is what was promised."""
    return len(proposed) >= len(kept) and worth_more(judge, proposed, kept)


def worth_more(judge: Judge, these: Pairs, those: Pairs) -> bool:
    return judge.worth(these) > judge.worth(those) * (1 + 1e-9)


def with_hopes(judge: Judge, state: State, winning: Pairs) -> Pairs:
    """These pairs, and unpromised ones that win unless other robots get in their way."""
    if judge.uncrowded is None:
        return winning
    spare = state.available & (attacker_of(winning, len(state.defenders)) == NOBODY)
    left_open = state.active.copy()
    left_open[list(winning)] = False
    return {**winning, **hilp(judge.uncrowded, replace(state, active=left_open, available=spare))}


def with_greedy_spares(
    state: State, winning: Pairs, preferred: Sequence[int] = (), harmless: Sequence[int] = ()
) -> Indices:
    """Each defender's attacker, with every spare one sent at the nearest attacker left open.

    If any attackers are `preferred`, the spare defenders choose among those.
    """
    faced = attacker_of(winning, len(state.defenders))
    spare = (state.available & (faced == NOBODY)).nonzero()[0]
    left_open = list(preferred) or [
        j for j in state.active.nonzero()[0].tolist() if j not in winning and j not in harmless
    ]
    if len(spare) and left_open:
        distances = lengths(state.defenders[spare, None] - state.attackers[left_open])
        faced[spare] = np.take(left_open, distances.argmin(axis=1))
    return faced
