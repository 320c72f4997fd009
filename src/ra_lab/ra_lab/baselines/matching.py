"""Sequential matching: singles first, then pairs and triples from those left over."""

from collections.abc import Sequence
from itertools import combinations, compress

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_bipartite_matching

from ra_core.defence.allocation.judge import Candidate, Judge
from ra_core.defence.allocation.mdea import with_greedy_spares
from ra_core.rules.margins import Margins
from ra_core.scenario import Scenario
from ra_core.scenario.state import Assignment, Coalition, Pairs, State


class SequentialMatching:
    """Yan, Duan, Shi, Zhong and Bullo (arXiv 1909.11881), on our solver and with MDEA's spares.

    A new matching is adopted when it is larger, or after an attacker has left the game. To the
    method's advantage, a smaller one never is.
    """

    def __init__(self, scenario: Scenario, margins: Margins) -> None:
        self._judge = Judge(scenario, margins)
        self._kept: Pairs = {}
        self._in_play = len(scenario.attackers)

    def __call__(self, state: State) -> Assignment:
        checks, in_play = self._judge.checks, int(state.active.sum())
        proposed: dict[int, Coalition] = {}
        for size in range(1, self._judge.scenario.dimension + 1):
            candidates = self._winners(state, proposed, size)
            proposed.update(maximum_matching(candidates) if size == 1 else local_search(candidates))
        kept = {j: coalition for j, coalition in self._kept.items() if state.active[j]}
        needed = len(kept) if in_play < self._in_play else len(kept) + 1
        self._kept, self._in_play = proposed if len(proposed) >= needed else kept, in_play
        faced = with_greedy_spares(state, self._kept)
        return Assignment(faced, self._kept, self._judge.checks - checks)

    def _winners(self, state: State, matched: Pairs, size: int) -> list[Candidate]:
        """Every winning coalition of `size` among the robots that are not matched yet."""
        taken = [member for coalition in matched.values() for member in coalition]
        free = np.setdiff1d(self._judge.eligible(state), taken)
        left = np.setdiff1d(np.flatnonzero(state.active), list(matched))
        if len(free) < size:
            return []
        # One check spares the method all those of an attacker that nobody left can stop.
        left = left[self._judge.against_team(state, left, free)[0]]
        tried = [(j, part) for j in left.tolist() for part in combinations(free.tolist(), size)]
        return list(compress(tried, self._judge.check(state, tried)[0].tolist()))


def maximum_matching(singles: Sequence[Candidate]) -> list[Candidate]:
    if not singles:
        return []
    edges = np.array([(attacker, *coalition) for attacker, coalition in singles], np.int32)
    graph = csr_matrix((np.ones(len(edges)), edges.T))
    partners = maximum_bipartite_matching(graph, perm_type="column").tolist()
    return [(attacker, (partner,)) for attacker, partner in enumerate(partners) if partner >= 0]


def local_search(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Candidates that share no robot, where none can be added and none traded for two."""
    robots = {each: frozenset([~each[0], *each[1]]) for each in candidates}

    def fitting(beside: list[Candidate]) -> list[Candidate]:
        taken = frozenset().union(*(robots[each] for each in beside))
        return [each for each in candidates if taken.isdisjoint(robots[each])]

    def improved(chosen: list[Candidate]) -> list[Candidate] | None:
        if more := fitting(chosen):
            return [*chosen, more[0]]
        for dropped in chosen:
            rest = [each for each in chosen if each != dropped]
            for one, other in combinations(fitting(rest), 2):
                if robots[one].isdisjoint(robots[other]):
                    return [*rest, one, other]
        return None

    chosen: list[Candidate] = []
    while better := improved(chosen):
        chosen = better
    return chosen
