"""The coalitions on offer at one state, and the witnesses that rule others out."""

from collections.abc import Collection
from itertools import compress

import numpy as np

from ra_core.defence.allocation.judge import Candidate, Judge
from ra_core.defence.allocation.market.kernels import cheapest_covers
from ra_core.numerics.arrays import NOBODY, Flags, Floats, Indices
from ra_core.scenario.state import State

PLACES = 3
_MOST_WITNESSES = 62
_TEAMS_PER_ATTACKER = 2
# As a share of the greatest priority: by so much may a team be dearer than the cheapest.
_SLACK = 0.1


class Pool:
    """Columns that cut off every known witness. The judge is asked only about those in demand.

    Attributes:
        faced: Each column's attacker.
        teams: Its defenders (K, 3), in falling order.
        sure: Whether it is known to win.
        usefulness: How many of all attackers' landmarks each defender cuts off.
        losers: The columns that have lost, each with the point that it leaves open.
    """

    def __init__(self, judge: Judge, state: State, attackers: list[int], landmarks: Floats) -> None:
        self.faced, self.teams = np.empty(0, np.int64), np.empty((0, PLACES), np.int64)
        self.sure, self.attackers = np.empty(0, bool), len(state.attackers)
        self.losers: dict[Candidate, Floats] = {}
        self._judge, self._state, self._dimension = judge, state, judge.scenario.dimension
        self._seen: set[tuple[int, ...]] = set()
        self._eligible = np.isin(np.arange(len(state.defenders) + 1), judge.eligible(state))
        self._cut = np.zeros((len(state.attackers), len(self._eligible)), np.int64)
        self._known = np.zeros(len(state.attackers), np.int64)
        alone = [(attacker, ()) for attacker in attackers]
        cutters = (judge.uncrowded or judge).cutters
        cuts = np.array([cutters(state, alone, point) for point in landmarks[:, None]])
        cuts &= self._eligible[:-1]
        self._cut[attackers, :-1] = sum(cut.astype(np.int32) << k for k, cut in enumerate(cuts))
        self.usefulness = np.append(cuts.sum(axis=(0, 1)), 0.0)
        self._known[attackers] = (1 << len(landmarks)) - 1

    @property
    def winners(self) -> list[Candidate]:
        return candidates(self.faced[self.sure], self.teams[self.sure])

    def add(self, faced: Indices, teams: Indices, sure: bool = False) -> None:
        """Take those of these columns that are new, and whose robots are in play."""
        teams = -np.sort(-teams, axis=1)
        keys = list(zip(faced.tolist(), *teams.T.tolist(), strict=True))
        new = np.array([key not in self._seen for key in keys], bool) & self._in_play(faced, teams)
        self._seen.update(keys)
        self.faced = np.concatenate([self.faced, faced[new]])
        self.teams = np.concatenate([self.teams, teams[new]])
        self.sure = np.concatenate([self.sure, np.full(new.sum(), sure)])

    def shop(self, prices: Floats, budgets: Floats) -> Floats:
        """Add each attacker's cheapest teams, at `prices` (1, N) or (M, N), which are positive.

        Returns:
            What no winner costs less than (M,), or the budget.
        """
        costs = np.outer(np.where(self._known, budgets + _SLACK, 0), np.ones(_TEAMS_PER_ATTACKER))
        teams = np.full((*costs.shape, PLACES), NOBODY)
        largest, orders = self._judge.largest_coalition, prices.argsort(axis=1)
        cheapest_covers(self._cut, self._known, orders, prices, largest, _SLACK, teams, costs)
        found = teams[:, :, 0] != NOBODY
        self.add(found.nonzero()[0], teams[found])
        return np.where(found[:, 0], costs[:, 0], budgets)

    def verify(self, wanted: Flags) -> None:
        """Ask the judge about these columns, and drop all that the losers' witnesses rule out."""
        asked = np.flatnonzero(wanted & ~self.sure)
        wins, solutions = self._judge.check_rows(self._state, self.faced[asked], self.teams[asked])
        self.sure[asked[wins]] = True
        # One witness for an attacker often rules out its other losers too.
        _, first = np.unique(self.faced[asked[~wins]], return_index=True)
        lost, open_points = asked[~wins][first], solutions["waypoint"][~wins][first]
        self._learn(self.faced[lost], self.teams[lost], open_points[:, : self._dimension])
        cut = np.bitwise_or.reduce(self._cut[self.faced[:, None], self.teams], axis=1)
        kept = self.sure | (cut == self._known[self.faced])
        kept[lost] = False
        self.faced, self.teams, self.sure = self.faced[kept], self.teams[kept], self.sure[kept]

    def recall(self, losers: Collection[Candidate]) -> None:
        """Learn anew from those that lost at an earlier state, and still do."""
        faced, teams = columns(losers)
        playing = self._in_play(faced, teams)
        faced, teams = faced[playing], teams[playing]
        wins, solutions = self._judge.check_rows(self._state, faced, teams)
        left = np.flatnonzero(~wins)
        while len(left):
            _, first = np.unique(faced[left], return_index=True)
            lost, left = left[first], np.delete(left, first)
            self._learn(faced[lost], teams[lost], solutions["waypoint"][lost, : self._dimension])

    def _in_play(self, faced: Indices, teams: Indices) -> Flags:
        manned = (self._eligible[teams] | (teams == NOBODY)).all(axis=1)
        return np.asarray(manned & (self._known[faced] > 0))

    def _learn(self, faced: Indices, teams: Indices, witnesses: Floats) -> None:
        losers = candidates(faced, teams)
        cutting = np.zeros((len(faced), len(self._eligible)), bool)
        cutting[:, :-1] = self._judge.cutters(self._state, losers, witnesses)
        np.put_along_axis(cutting, teams, False, axis=1)  # On the edge of their reach, and late.
        bits = (self._known[faced] + 1) % (1 << _MOST_WITNESSES)
        self._cut[faced] |= bits[:, None] * (cutting & self._eligible)
        self._known[faced] |= bits
        self.losers.update(compress(zip(losers, witnesses, strict=True), bits.tolist()))


def candidates(faced: Indices, teams: Indices) -> list[Candidate]:
    rows = zip(faced.tolist(), teams.tolist(), strict=True)
    return [(attacker, tuple(team[::-1][team.count(NOBODY) :])) for attacker, team in rows]


def columns(pairs: Collection[Candidate]) -> tuple[Indices, Indices]:
    faced = np.array([attacker for attacker, _ in pairs], np.int64)
    teams = [(*team[::-1], NOBODY, NOBODY)[:PLACES] for _, team in pairs]
    return faced, np.array(teams, np.int64).reshape(-1, PLACES)
