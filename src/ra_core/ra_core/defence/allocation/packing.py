"""The paper's integer program: choose pairs that share no defender and no attacker.

Most of these programs fall apart, once dominated pairs are dropped, into parts that need no
solver. Only what is left goes to a matching routine or to OR-Tools.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ra_core.defence.allocation.bits import members
from ra_core.defence.allocation.judge import Candidate
from ra_core.scenario.state import Coalition

# Up to this many candidates, trying both ways for each is quicker than starting a solver.
_FEW = 16


def best_packing(candidates: Sequence[Candidate], values: Sequence[float]) -> dict[int, Coalition]:
    """The candidates of greatest total value, given each one's positive value."""
    conflicts = _conflicts(candidates)
    chosen: list[int] = []
    for part in _components(conflicts, _undominated(conflicts, values)):
        if part.bit_count() <= _FEW:
            chosen += _by_branching(conflicts, values, part)[1]
            continue
        indices = list(members(part))
        pairs, worth = [candidates[k] for k in indices], [values[k] for k in indices]
        if all(len(coalition) == 1 for _, coalition in pairs):
            chosen += [indices[k] for k in _by_matching(pairs, worth)]
        else:
            from ra_core.defence.allocation.linear import solve_packing

            chosen += [indices[k] for k in solve_packing(pairs, worth).chosen]
    return dict(candidates[k] for k in sorted(chosen))


def _conflicts(candidates: Sequence[Candidate]) -> list[int]:
    """For each candidate, the set of those that it rules out, itself among them."""
    facing: dict[int, int] = defaultdict(int)
    using: dict[int, int] = defaultdict(int)
    for index, (attacker, coalition) in enumerate(candidates):
        facing[attacker] |= 1 << index
        for defender in coalition:
            using[defender] |= 1 << index
    conflicts = []
    for attacker, coalition in candidates:
        ruled_out = facing[attacker]
        for defender in coalition:
            ruled_out |= using[defender]
        conflicts.append(ruled_out)
    return conflicts


def _undominated(conflicts: list[int], values: Sequence[float]) -> int:
    """Drop each candidate that has a rival worth as much which rules out no more."""
    alive, before = (1 << len(conflicts)) - 1, 0
    easiest_first = sorted(range(len(conflicts)), key=lambda k: conflicts[k].bit_count())
    while alive != before:
        before = alive
        for keeper in easiest_first:
            if alive >> keeper & 1:
                rivals = conflicts[keeper] & alive
                for rival in members(rivals ^ 1 << keeper):
                    if rivals & conflicts[rival] == rivals and values[rival] <= values[keeper]:
                        alive ^= 1 << rival
                        rivals ^= 1 << rival
    return alive


def _components(conflicts: list[int], alive: int) -> Iterator[int]:
    while alive:
        part, frontier = 0, alive & -alive
        while frontier:
            part |= frontier
            for index in members(frontier):
                frontier |= conflicts[index]
            frontier &= alive & ~part
        yield part
        alive ^= part


def _by_branching(
    conflicts: list[int], values: Sequence[float], alive: int
) -> tuple[float, list[int]]:
    if not alive:
        return 0.0, []
    last = alive.bit_length() - 1
    total, chosen = _by_branching(conflicts, values, alive & ~conflicts[last])
    taken = total + values[last], [*chosen, last]
    if alive & conflicts[last] == 1 << last:
        return taken
    return max(taken, _by_branching(conflicts, values, alive ^ 1 << last), key=lambda way: way[0])


def _by_matching(singles: Sequence[Candidate], values: Sequence[float]) -> list[int]:
    from scipy.optimize import linear_sum_assignment

    _, rows = np.unique([attacker for attacker, _ in singles], return_inverse=True)
    _, columns = np.unique([coalition[0] for _, coalition in singles], return_inverse=True)
    index = np.full((rows.max() + 1, columns.max() + 1), -1)
    index[rows, columns] = np.arange(len(singles))
    matched = index[linear_sum_assignment(np.append(values, 0.0)[index], maximize=True)]
    return [k for k in matched.tolist() if k >= 0]
