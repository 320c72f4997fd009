"""Hierarchical integer linear programming (HILP), and the irreducible sub-pairs it chooses from."""

from itertools import combinations, compress

from ra_core.defence.allocation.judge import Candidate, Judge
from ra_core.defence.allocation.packing import best_packing
from ra_core.scenario.state import NOBODY, Coalition, Pairs, State


def hilp(judge: Judge, state: State) -> dict[int, Coalition]:
    """A good set of winning pairs, found level by level.

    At each level the free defenders face each open attacker as one team. Those who hold its
    waypoint in place, the active-defence set, are cut down to irreducible coalitions, and an
    integer program picks among these.
    """
    free, open_attackers = judge.eligible(state), state.active.nonzero()[0]
    priorities = judge.scenario.priorities.tolist()
    chosen: dict[int, Coalition] = {}
    while len(free) and len(open_attackers):
        wins, solutions = judge.against_team(state, open_attackers, free)
        open_attackers = open_attackers[wins]
        active_sets = {
            attacker: tuple(sorted(members)[members.count(NOBODY) :])
            for attacker, members in zip(
                open_attackers.tolist(), solutions["defenders"][wins].tolist(), strict=True
            )
        }
        candidates = irreducible_sub_pairs(judge, state, active_sets)
        level = best_packing(candidates, [priorities[attacker] for attacker, _ in candidates])
        if not level:
            break
        chosen |= level
        taken = {member for coalition in level.values() for member in coalition}
        free = free[[member not in taken for member in free.tolist()]]
        open_attackers = open_attackers[[attacker not in level for attacker in active_sets]]
    return chosen


def irreducible_sub_pairs(judge: Judge, state: State, winning: Pairs) -> list[Candidate]:
    """Parts of each winning coalition that win with no member to spare.

    As in the paper, the members of a part that wins are not tried in larger parts, so some
    irreducible coalitions are never found.
    """
    found: list[Candidate] = []
    untried = dict(winning)
    for size in range(1, judge.largest_coalition + 1):
        found += [(j, members) for j, members in untried.items() if len(winning[j]) == size]
        untried = {j: members for j, members in untried.items() if len(winning[j]) > size}
        parts = [
            (j, part) for j, members in untried.items() for part in combinations(members, size)
        ]
        if not parts:
            break
        for attacker, part in compress(parts, judge.check(state, parts)[0].tolist()):
            found.append((attacker, part))
            untried[attacker] = tuple([each for each in untried[attacker] if each not in part])
        untried = {j: members for j, members in untried.items() if len(members) > size}
    return found
