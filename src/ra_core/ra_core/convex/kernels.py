"""The compiled solver's entry point: a batch of programs in one call."""

import numpy as np
from numba import float64, from_dtype, int64

from ra_core.convex.polyhedron import POLYHEDRON
from ra_core.convex.program import COUNTS, MEMBER, Program, Record, enlist
from ra_core.convex.search import solve
from ra_core.convex.solution import CAUGHT, SOLUTION, UNSOLVED
from ra_core.numerics import vectors as v
from ra_core.numerics.arrays import NOBODY, Floats, Indices
from ra_core.numerics.jit import compiled_for, inlined, reads
from ra_core.numerics.rows import ANCHOR, WIDTH
from ra_core.numerics.vectors import Vector

# Up to this many members get their rows at once, without being scanned for.
_SMALL = 3

_SETTING = float64[:, ::1], int64, float64, reads(float64, 1), reads(float64, 1)
_POSITIONS = reads(float64, 2), reads(float64, 2)
_BATCH = reads(int64, 1), reads(int64, 2), from_dtype(SOLUTION)[::1]


@inlined
def _gather(
    program: Program,
    coalition: Indices,
    defenders: Floats,
    speeds: Floats,
    radii: Floats,
    attacker: Vector,
    attacker_speed: float,
) -> int:
    """Fill in the members. Returns one who has the attacker within its radius, or NOBODY."""
    count, per_speed = 0, 1.0 / attacker_speed
    for index in coalition:
        if index != NOBODY:
            member, offset = (
                program.members[count],
                v.subtract(v.position(defenders, index), attacker),
            )
            v.store(member.offset, 0, offset)
            member.index, member.radius = index, radii[index]
            member.ratio = 1.0 if speeds[index] == attacker_speed else speeds[index] * per_speed
            member.slack = v.dot(offset, offset) - member.radius**2
            if member.slack <= 0.0:
                return int(index)
            count += 1
    program.counts.members, program.counts.rows = count, program.counts.walls
    if count <= _SMALL:
        for slot in range(count):
            enlist(program, slot)
    return NOBODY


@compiled_for(*_SETTING, *_POSITIONS, *_BATCH)
def solve_batch(
    walls: Floats,
    target_walls: int,
    size: float,
    radii: Floats,
    speeds: Floats,
    defenders: Floats,
    attackers: Floats,
    faced: Indices,
    coalitions: Indices,
    solutions: Record,
) -> int:
    """Solve for attacker `faced[k]` against `coalitions[k]`, or against the only one given.

    `walls` holds the target's rows, then the domain's; `speeds` the defenders', then the
    attackers'. Returns how many programs are left for the caller: those UNSOLVED, and those whose
    attacker is CAUGHT already.
    """
    capacity = len(walls) + coalitions.shape[1]
    counts, cuts = np.empty(1, COUNTS), np.empty(1, POLYHEDRON)
    rows, owners = np.empty((capacity, WIDTH)), np.empty(capacity, np.int64)
    members = np.empty(coalitions.shape[1], MEMBER)
    counts[0].target, counts[0].walls, counts[0].size = target_walls, len(walls), size
    shared, own = walls.ravel(), rows.ravel()
    for index in range(len(shared)):
        own[index] = shared[index]

    left = 0
    for k in range(len(faced)):
        program, solution = Program(counts[0], rows, owners, members), solutions[k]
        attacker, speed = v.position(attackers, faced[k]), speeds[len(defenders) + faced[k]]
        for row in range(len(walls)):
            for axis in range(3):
                rows[row, ANCHOR + axis] = walls[row, ANCHOR + axis] - attacker[axis]
        coalition = coalitions[min(k, len(coalitions) - 1)]
        captor = _gather(program, coalition, defenders, speeds, radii, attacker, speed)
        if captor == NOBODY:
            solve(program, cuts[0], attacker, solution)
        else:
            solution.status = CAUGHT
            solution.defenders[0], solution.defenders[1] = captor, NOBODY
            solution.defenders[2] = NOBODY
        left += solution.status in (UNSOLVED, CAUGHT)
    return left
