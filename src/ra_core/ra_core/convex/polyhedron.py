"""The point of a polyhedron nearest the origin, kept up to date as half-spaces are added.

This is Goldfarb and Idnani's dual method (Mathematical Programming 27, 1983) in six dimensions.
Only the half-spaces that hold the point in place are remembered, so memory and work per cut are
fixed, and the point's norm grows with every cut.
"""

import math

import numpy as np

from ra_core.convex.program import Record
from ra_core.numerics.jit import inlined, inner

DIMENSION = 6
_SLOTS = DIMENSION + 1

# A unit normal this near (squared) to the span of the others lies in it.
_DEPENDENT = 1e-26

# The first `count` half-spaces, normals . point <= offsets, hold with equality, and
# point = -multipliers . normals. Each normal is its `orthogonal` part plus `along` times the
# orthogonal parts before it. `rows` says which of the program's rows each was cut from.
POLYHEDRON = np.dtype(
    [
        ("count", "i8"),
        ("point", "f8", DIMENSION),
        ("rows", "i8", _SLOTS),
        ("normals", "f8", (_SLOTS, DIMENSION)),
        ("offsets", "f8", _SLOTS),
        ("multipliers", "f8", _SLOTS),
        ("orthogonal", "f8", (_SLOTS, DIMENSION)),
        ("inverse_squares", "f8", _SLOTS),
        ("along", "f8", (_SLOTS, _SLOTS)),
        ("rates", "f8", _SLOTS),
    ]
)


@inlined
def clear(p: Record) -> None:
    p.count = 0
    for axis in range(DIMENSION):
        p.point[axis] = 0.0


@inner
def impose(p: Record, row: int, normal: tuple[float, ...], excess: float) -> bool:
    """Add the half-space that the point now lies `excess` beyond. False if nothing is left."""
    p.rows[p.count], p.multipliers[p.count], p.offsets[p.count] = row, 0.0, -excess
    for axis in range(DIMENSION):
        p.normals[p.count, axis] = normal[axis]
        p.offsets[p.count] += normal[axis] * p.point[axis]

    while True:
        new = p.count
        square = _orthogonalise(p, new)
        free = new < DIMENSION and square > _DEPENDENT
        step, released = _first_to_let_go(p, excess * p.inverse_squares[new] if free else math.inf)
        if not step < math.inf:
            return False
        for slot in range(new):
            p.multipliers[slot] = max(0.0, p.multipliers[slot] - step * p.rates[slot])
        p.multipliers[new] += step
        if free:
            excess -= step * square
            for axis in range(DIMENSION):
                p.point[axis] -= step * p.orthogonal[new, axis]
        if released == new:
            p.count += 1
            return True
        _release(p, released)


@inlined
def _first_to_let_go(p: Record, full_step: float) -> tuple[float, int]:
    """How far the new multiplier can grow before another reaches zero, and which one does."""
    new = p.count
    step, released = full_step, new
    for slot in range(new - 1, -1, -1):
        rate = p.along[new, slot]
        for later in range(slot + 1, new):
            rate -= p.along[later, slot] * p.rates[later]
        p.rates[slot] = rate
        if rate > 0.0 and p.multipliers[slot] < step * rate:
            step, released = p.multipliers[slot] / rate, slot
    return step, released


@inlined
def _release(p: Record, released: int) -> None:
    for slot in range(released, p.count):
        p.rows[slot], p.offsets[slot] = p.rows[slot + 1], p.offsets[slot + 1]
        p.multipliers[slot] = p.multipliers[slot + 1]
        for axis in range(DIMENSION):
            p.normals[slot, axis] = p.normals[slot + 1, axis]
    p.count -= 1
    for slot in range(released, p.count):
        _orthogonalise(p, slot)


@inner
def _orthogonalise(p: Record, slot: int) -> float:
    """Gram-Schmidt for one normal. Returns the squared length that is left of it."""
    for axis in range(DIMENSION):
        p.orthogonal[slot, axis] = p.normals[slot, axis]
    for earlier in range(slot):
        p.along[slot, earlier] = 0.0
    square = _sweep(p, slot)
    if square < 1e-4:  # Much cancelled, so sweep the rounding error out too.
        square = _sweep(p, slot)
    p.inverse_squares[slot] = 1.0 / square
    return square


@inlined
def _sweep(p: Record, slot: int) -> float:
    for earlier in range(slot):
        share = _dot(p, slot, earlier) * p.inverse_squares[earlier]
        p.along[slot, earlier] += share
        for axis in range(DIMENSION):
            p.orthogonal[slot, axis] -= share * p.orthogonal[earlier, axis]
    return _dot(p, slot, slot)


@inlined
def _dot(p: Record, first: int, second: int) -> float:
    total = 0.0
    for axis in range(DIMENSION):
        total += p.orthogonal[first, axis] * p.orthogonal[second, axis]
    return total
