"""The step that leaves a defender the most slack, by the ellipsoid method."""

import math

import numpy as np

from ra_core.numerics import vectors as v
from ra_core.numerics.arrays import Flags, Floats, Indices
from ra_core.numerics.jit import compiled, inlined, inner
from ra_core.numerics.vectors import Vector

# Times the dimension squared, for an error of a millionth of a stride.
_CUTS = 28
# A stand that the step leaves short by less than this share of a stride changes it no more.
_SETTLED = 1e-5


@compiled
def best_step(
    stands: Floats,
    sentinels: Floats,
    own: Flags,
    ends: Floats,
    ratio: float,
    stride: float,
    dimension: int,
) -> tuple[Vector, float, int]:
    """The x within a stride that maximises the least of  γ |a - sentinel| - |p + x - stand|.

    Also gives that least value before the step, and at which stand it is.

    Args:
        stands, sentinels: (F, 3), of which those that are `own` count.
        ends: (2, 3) the defender p and the attacker a.
    """
    here, attacker = v.position(ends, 0), v.position(ends, 1)
    leashes, slacks = np.empty(len(own)), np.empty(len(own))
    before, tightest = math.inf, 0
    for k in range(len(own)):
        leashes[k] = (
            ratio * v.norm(v.subtract(v.position(sentinels, k), attacker)) if own[k] else math.inf
        )
        slacks[k] = _slack(stands, leashes, k, here)
        if slacks[k] < before:
            before, tightest = slacks[k], k

    # Few stands hold the step in place, so they are taken in one by one, as they are missed.
    heeded, count, worst, best = np.empty(len(own), np.int64), 0, tightest, here
    while worst >= 0:
        heeded[count], count = worst, count + 1
        best, least = _best_place(stands, leashes, heeded[:count], here, stride, dimension)
        worst, least = -1, least - _SETTLED * stride
        for k in range(len(own)):
            if slacks[k] <= before + 2 * stride and _slack(stands, leashes, k, best) < least:
                worst, least = k, _slack(stands, leashes, k, best)
    return v.subtract(best, here), before, tightest


@inlined
def _slack(stands: Floats, leashes: Floats, k: int, place: Vector) -> float:
    return float(leashes[k] - v.norm(v.subtract(v.position(stands, k), place)))


@inner
def _best_place(
    stands: Floats, leashes: Floats, heeded: Indices, here: Vector, stride: float, dimension: int
) -> tuple[Vector, float]:
    """For the `heeded` stands alone, with its least slack."""
    n, x, best, most = float(dimension), here, here, -math.inf
    shape = v.diagonal((stride**2, stride**2, stride**2 if dimension == 3 else 0.0))
    for _ in range(_CUTS * dimension**2):
        uphill = v.subtract(here, x)
        if v.norm(uphill) <= stride:
            least = math.inf
            for index in range(len(heeded)):
                k = heeded[index]
                slack = _slack(stands, leashes, k, x)
                if slack < least:
                    least, uphill = slack, v.subtract(v.position(stands, k), x)
            if least > most:
                most, best = least, x
        pull = v.apply(shape, uphill)
        if not v.dot(pull, uphill) > 0:
            break
        pull = v.scale(1 / math.sqrt(v.dot(pull, uphill)), pull)
        x = v.add_scaled(x, 1 / (n + 1), pull)
        shape = v.add_outer(shape, -2 / (n + 1), pull)
        shape = v.add_matrix(shape, 1 / (n * n - 1), shape)
    return best, most
