"""The step that leaves a defender the most slack, by the ellipsoid method."""

import math

import numpy as np

from ra_core.numerics import vectors as v
from ra_core.numerics.arrays import Floats
from ra_core.numerics.jit import compiled
from ra_core.numerics.vectors import Vector

# Times the dimension squared, for an error of a millionth of a stride.
_CUTS = 28


@compiled
def best_step(offsets: Floats, leashes: Floats, stride: float, dimension: int) -> Vector:
    """The x within a stride of the origin that maximises the least of  leash - |offset - x|.

    Args:
        offsets: (F, 3) from the defender to its stands.
        leashes: (F,) how far from each it may be.
    """
    slacks = np.empty(len(leashes))
    for k in range(len(slacks)):
        slacks[k] = leashes[k] - v.norm(v.position(offsets, k))
    most = slacks.min()
    binding = np.flatnonzero(slacks <= most + 2 * stride)

    n, x, best = float(dimension), v.ZERO, v.ZERO
    shape = v.diagonal((stride**2, stride**2, stride**2 if dimension == 3 else 0.0))
    for _ in range(_CUTS * dimension**2):
        uphill = v.scale(-1.0, x)
        if v.norm(x) <= stride:
            least = math.inf
            for stand in binding:
                way = v.subtract(v.position(offsets, stand), x)
                if leashes[stand] - v.norm(way) < least:
                    least, uphill = leashes[stand] - v.norm(way), way
            if least > most:
                most, best = least, x
        pull = v.apply(shape, uphill)
        if not v.dot(pull, uphill) > 0:
            break
        pull = v.scale(1 / math.sqrt(v.dot(pull, uphill)), pull)
        x = v.add_scaled(x, 1 / (n + 1), pull)
        shape = v.add_outer(shape, -2 / (n + 1), pull)
        shape = v.add_matrix(shape, 1 / (n * n - 1), shape)
    return best
