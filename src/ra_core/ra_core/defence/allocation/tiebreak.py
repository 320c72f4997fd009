"""Among equally good assignments, the one that frees its defenders soonest.

The guarantee counts one attacker per coalition. But a defender that captures early, and near the
target, is back in time to stop another.
"""

import math
import time

import numpy as np

from ra_core.defence.allocation.judge import Candidate, Judge
from ra_core.defence.allocation.linear import solve_packing
from ra_core.defence.allocation.mdea import worth_more
from ra_core.defence.allocation.witnesses import CoalitionSearch
from ra_core.numerics.arrays import Floats, lengths
from ra_core.scenario.state import Pairs, State

_ALTERNATIVES_PER_ATTACKER = 6
# With more, its integer program takes far longer than the optimum itself.
_MOST_PAIRS = 80
# How much the way back from the capture to the target counts beside the time until the capture.
_WAY_BACK = 0.75
# A standing pair's time is discounted by this share, so that near ties do not chatter.
_LOYALTY = 0.2


def soonest_done(
    judge: Judge, state: State, search: CoalitionSearch, best: Pairs, kept: Pairs, deadline: float
) -> Pairs:
    """Pairs as many and worth as much as `best`, that keep defenders busy for the least time.

    Raises:
        TimeoutError: The deadline has passed.
    """
    if not 0 < len(best) <= _MOST_PAIRS:
        return best
    scenario = judge.scenario
    # Priced by distance and with no budget, each attacker's nearest coalitions come first.
    distances = lengths(state.attackers[:, None] - state.defenders).tolist()
    for_free = dict.fromkeys(search.attackers, math.inf)
    search.more(for_free, distances.__getitem__, _ALTERNATIVES_PER_ATTACKER)
    candidates = list(dict.fromkeys([*best.items(), *search.found]))

    faced = [attacker for attacker, _ in candidates]
    busy = busy_times(judge, state, candidates, kept)
    # Scaled so that all of it together never outweighs one attacker.
    cost = busy / busy.max() * scenario.priorities.min() / (len(search.attackers) + 1)
    values = (scenario.priorities[faced] - cost).tolist()

    packing = solve_packing(candidates, values, deadline - time.monotonic())
    chosen = dict(candidates[index] for index in packing.chosen)
    return chosen if packing.optimal and as_good(judge, chosen, best) else best


def busy_times(judge: Judge, state: State, candidates: list[Candidate], kept: Pairs) -> Floats:
    """The defender-seconds that each takes to capture and come back."""
    scenario, (_, solutions) = judge.scenario, judge.check(state, candidates)
    faced = [attacker for attacker, _ in candidates]
    to_capture = lengths(solutions["waypoint"][:, : scenario.dimension] - state.attackers[faced])
    busy = (to_capture + _WAY_BACK * solutions["clearance"]) / scenario.attacker_speeds[faced]
    busy *= [len(members) * (1 - _LOYALTY * (kept.get(j) == members)) for j, members in candidates]
    return np.asarray(busy)


def as_good(judge: Judge, pairs: Pairs, best: Pairs) -> bool:
    return len(pairs) >= len(best) and not worth_more(judge, best, pairs)
