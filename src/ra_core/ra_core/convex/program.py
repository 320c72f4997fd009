"""One program's constraints, seen from the attacker, who stands at the origin.

Its rows are the target's, then the domain's, then those of the defenders found to matter so far.
A large coalition costs little more than a small one, because the rest are only ever scanned.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ra_core.numerics import vectors as v
from ra_core.numerics.arrays import Floats, Indices
from ra_core.numerics.jit import inlined, inner
from ra_core.numerics.rows import ANCHOR, BOUND, QUADRATIC, SLOPE, WEIGHTS
from ra_core.numerics.vectors import Matrix, Vector

NO_ROW = -1

Record = Any

# A defender as the attacker sees it. `slack` is |offset|^2 - radius^2.
MEMBER = np.dtype(
    [("offset", "f8", 3), ("ratio", "f8"), ("radius", "f8"), ("slack", "f8"), ("index", "i8")]
)
COUNTS = np.dtype(
    [("target", "i8"), ("walls", "i8"), ("rows", "i8"), ("members", "i8"), ("size", "f8")]
)


class Program(NamedTuple):
    """Working memory, allocated once for a batch.

    Attributes:
        counts: Where the `target`'s rows, all `walls`, and all `rows` end; how many `members`
            the coalition has; and the `size` of the domain.
        owners: The defender behind each row that is no wall.
    """

    counts: Record
    rows: Floats
    owners: Indices
    members: Record


@inlined
def enlist(program: Program, slot: int) -> int:
    """Give a member its row: (γ² - 1)|x|² + 2γr|x| + 2e.x <= |e|² - r², over 2|e|."""
    member, index = program.members[slot], program.counts.rows
    row, offset = program.rows[index], v.load(member.offset, 0)
    share = 1.0 / v.norm(offset)
    weight = member.ratio * member.radius * share
    v.store(row, ANCHOR, v.ZERO)
    v.store(row, WEIGHTS, (weight, weight, weight))
    v.store(row, SLOPE, v.scale(share, offset))
    row[BOUND] = 0.5 * share * member.slack
    row[QUADRATIC] = 0.5 * share * (member.ratio - 1.0) * (member.ratio + 1.0)
    program.owners[index] = member.index
    program.counts.rows += 1
    return int(index)


@inlined
def expand(row: Floats, point: Vector) -> tuple[float, Vector, Matrix]:
    """A row's value (positive if broken), gradient and Hessian at a point."""
    offset = v.subtract(point, v.load(row, ANCHOR))
    value, gradient = v.dot(v.load(row, SLOPE), offset) - row[BOUND], v.load(row, SLOPE)
    twice = 2.0 * row[QUADRATIC]
    value += row[QUADRATIC] * v.dot(offset, offset)
    gradient = v.add_scaled(gradient, twice, offset)
    hessian = v.diagonal((twice, twice, twice))

    squares = v.multiply(v.load(row, WEIGHTS), v.load(row, WEIGHTS))
    stretched = v.multiply(squares, offset)
    radial_squared = v.dot(stretched, offset)
    if radial_squared > 0.0:
        radial = math.sqrt(radial_squared)
        share = 1.0 / radial
        outward = v.scale(share, stretched)
        value, gradient = value + radial, v.add(gradient, outward)
        hessian = v.add_outer(v.add_matrix(hessian, share, v.diagonal(squares)), -share, outward)
    return value, gradient, hessian


@inlined
def tangent_plane(row: Floats, point: Vector) -> tuple[Vector, float]:
    """The unit normal of a plane between a row's set and a point outside it, and their distance."""
    value, gradient, _ = expand(row, point)
    if row[QUADRATIC] > 0.0:
        # A faster defender. Touch its set where the ray from the attacker leaves it.
        square = row[QUADRATIC] * v.dot(point, point)
        linear = value + row[BOUND] - square
        root = math.sqrt(linear * linear + 4.0 * square * row[BOUND])
        inside = (
            2.0 * row[BOUND] / (root + linear) if linear > 0 else 0.5 * (root - linear) / square
        )
        gradient = v.add_scaled(gradient, 2.0 * row[QUADRATIC] * (inside - 1.0), point)
        value -= square * (1.0 - inside) ** 2
    share = 1.0 / v.norm(gradient)
    return v.scale(share, gradient), value * share


@inner
def most_broken(program: Program, x: Vector, y: Vector, tolerance: float) -> int:
    """The row that x, a point of the SRS, or y, one of the target, breaks by the most metres.

    Returns NO_ROW if neither breaks any constraint by more than `tolerance`.
    """
    counts = program.counts
    worst, worst_distance = NO_ROW, tolerance
    for index in range(counts.walls):
        distance = expand(program.rows[index], y if index < counts.target else x)[0]
        if distance > worst_distance:
            worst, worst_distance = index, distance
    for index in range(counts.walls, counts.rows):
        value, gradient, _ = expand(program.rows[index], x)
        if value > 0.0 and value > worst_distance * v.norm(gradient):
            worst, worst_distance = index, value / v.norm(gradient)
    if worst == NO_ROW and counts.rows - counts.walls < counts.members:
        return _enlist_first_to_cut_off(program, x, tolerance)
    return worst


@inlined
def lead(member: Record, x: Vector, distance: float) -> float:
    """The paper's c at x, `distance` from the attacker: positive if the member cuts x off."""
    away = v.subtract(x, v.load(member.offset, 0))
    return float((member.ratio * distance + member.radius) ** 2 - v.dot(away, away))


@inner
def _enlist_first_to_cut_off(program: Program, x: Vector, tolerance: float) -> int:
    # Relative to the slack, the lead is largest for whoever meets the attacker first on its way.
    distance = v.norm(x)
    first, best = NO_ROW, 0.0
    for slot in range(program.counts.members):
        member = program.members[slot]
        ahead = lead(member, x, distance)
        if ahead > best * member.slack:
            stretch = member.ratio * (member.ratio + member.radius / distance) - 1.0
            half_gradient = v.add_scaled(v.load(member.offset, 0), stretch, x)
            if ahead > 2.0 * tolerance * v.norm(half_gradient):
                first, best = slot, ahead / member.slack
    if first == NO_ROW or program.counts.rows == len(program.rows):
        return NO_ROW
    return enlist(program, first)
