"""What happens between robots during one step, in which each moves along a straight line."""

import math

from numba import boolean, float64, int64

from ra_core.numerics.arrays import Flags, Floats, Indices
from ra_core.numerics.jit import compiled_for, inlined, reads


@inlined
def _squared_distance(before: Floats, after: Floats, i: int, j: int) -> tuple[float, float, float]:
    """(a, b, c): at the share t of the step, the squared distance is a t² + 2 b t + c."""
    a = b = c = 0.0
    for axis in range(before.shape[1]):
        start = before[i, axis] - before[j, axis]
        change = after[i, axis] - after[j, axis] - start
        a, b, c = a + change * change, b + change * start, c + start * start
    return a, b, c


@compiled_for(reads(float64, 2), reads(float64, 2))
def least_separation(before: Floats, after: Floats) -> float:
    """The least distance between any two robots during the step."""
    least = math.inf
    for i in range(len(before)):
        for j in range(i):
            a, b, c = _squared_distance(before, after, i, j)
            nearest = c if b >= 0.0 else c + 2.0 * b + a if -b >= a else c - b * b / a
            if nearest < least:
                least = nearest
    return math.sqrt(max(least, 0.0))


@compiled_for(
    reads(float64, 2),
    reads(float64, 2),
    reads(float64, 1),
    reads(boolean, 1),
    reads(boolean, 1),
    float64[::1],
    int64[::1],
    float64[::1],
)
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
    """Find first captures, and take each active attacker's travel off its `leeway`.

    For an attacker that is captured, `captors` gets the defender and `shares` how far into the
    step it happens; for any other, `shares` gets infinity. Returns whether an attacker was
    captured or has no leeway left.
    """
    eventful = False
    for attacker in range(len(active)):
        shares[attacker], robot = math.inf, len(radii) + attacker
        if not active[attacker]:
            continue
        for defender in range(len(radii)):
            a, b, c = _squared_distance(before, after, defender, robot)
            c -= radii[defender] ** 2
            if available[defender] and (c < 0.0 or (b < 0.0 and b * b > a * c)):
                share = 0.0 if c < 0.0 else c / (math.sqrt(b * b - a * c) - b)
                if share <= 1.0 and share < shares[attacker]:
                    captors[attacker], shares[attacker] = defender, share
        travel = 0.0
        for axis in range(before.shape[1]):
            travel += (after[robot, axis] - before[robot, axis]) ** 2
        leeway[attacker] -= math.sqrt(travel)
        eventful |= shares[attacker] <= 1.0 or leeway[attacker] <= 0.0
    return eventful
