"""Solve one program: by the quickest way whose answer passes its check."""

import math
from typing import NamedTuple

from ra_core.convex import polyhedron
from ra_core.convex.cutting import Objective, closest_pair, proven_clearance, refine
from ra_core.convex.newton import NONE_BIND, Binding, polish
from ra_core.convex.program import NO_ROW, Program, Record, enlist, most_broken
from ra_core.convex.solution import BY_CUTS, BY_NEWTON, FROM_WARM_START, UNSOLVED
from ra_core.numerics import vectors as v
from ra_core.numerics.arrays import NOBODY
from ra_core.numerics.jit import inlined, inner
from ra_core.numerics.vectors import Vector

# All as shares of the domain's size.
_ACCURACY = 5e-8  # of a clearance
_FEASIBILITY = 1e-9  # by which an answer may break a constraint
_ROUGH = (3e-2, 3e-3, 1e-4, 1e-6, 1e-8)  # of the cuts that give Newton's method its start
_FINE = 1e-11  # of the cuts that go it alone
_SEEMS_APART = 1e-4  # a gap well beyond what the tether alone opens

_TETHER = 1e-3
_MOST_RECENTRINGS = 12


class Pair(NamedTuple):
    """x in the SRS and y in the target, with their binding rows. If they meet, x has them all."""

    x: Vector
    y: Vector
    x_rows: Binding
    y_rows: Binding


@inner
def solve(program: Program, cuts: Record, attacker: Vector, solution: Record) -> None:
    """Overwrite `solution`, using what it holds as a warm start."""
    warm = solution.status != UNSOLVED
    if warm and _polished(program, _recalled(program, attacker, solution), attacker, solution):
        solution.status = FROM_WARM_START
    elif _by_newton(program, cuts, attacker, solution):
        solution.status = BY_NEWTON
    elif _by_cuts(program, cuts, attacker, solution):
        solution.status = BY_CUTS
    else:
        solution.status, solution.clearance = UNSOLVED, 0.0


@inlined
def _by_newton(program: Program, cuts: Record, attacker: Vector, solution: Record) -> bool:
    # Tethered to the attacker, one set of cuts approximates whichever program applies.
    objective, size = Objective(1.0, _TETHER, v.ZERO), program.counts.size
    polyhedron.clear(cuts)
    for roughness in _ROUGH:
        if not refine(program, cuts, objective, roughness * size):
            break
        x, y = closest_pair(cuts, objective)
        apart = v.norm(v.subtract(x, y)) > _SEEMS_APART * size
        if _polished(program, _held_by(program, cuts, x, y, apart), attacker, solution):
            return True
    return False


@inner
def _by_cuts(program: Program, cuts: Record, attacker: Vector, solution: Record) -> bool:
    objective, size = Objective(0.0, 1.0, v.ZERO), program.counts.size
    polyhedron.clear(cuts)
    refine(program, cuts, objective, _FINE * size)
    x, y = closest_pair(cuts, objective)
    if _feasible(program, x, y):
        _report(program, _held_by(program, cuts, x, y, False), 0.0, attacker, solution)
        return True

    # The sets are apart. Moving the tether's centre to the last answer removes its pull.
    objective = Objective(1.0, _TETHER, v.ZERO)
    for _ in range(_MOST_RECENTRINGS):
        polyhedron.clear(cuts)
        refine(program, cuts, objective, _FINE * size)
        x, y = closest_pair(cuts, objective)
        distance, clearance = v.norm(v.subtract(x, y)), proven_clearance(cuts, objective, size)
        if distance - clearance <= _ACCURACY * size and _feasible(program, x, y):
            _report(program, _held_by(program, cuts, x, y, True), clearance, attacker, solution)
            return True
        objective = Objective(1.0, _TETHER * (distance / size) ** 0.5, x)
    return False


@inner
def _polished(program: Program, start: Pair, attacker: Vector, solution: Record) -> bool:
    """Report the optimum, if Newton's method on these rows leads to it."""
    x, y, x_rows, y_rows = start
    apart, accuracy = y_rows[0] != NO_ROW, _ACCURACY * program.counts.size
    if x_rows[0] == NO_ROW:
        return False
    # Where the sets meet, the other point of the closest pair is the attacker.
    x, y, bound = polish(program, x, x_rows, y if apart else v.ZERO, y_rows, accuracy)
    y = y if apart else x
    if not (bound > 0.0 and _feasible(program, x, y)):
        return False
    _report(program, Pair(x, y, x_rows, y_rows), bound if apart else 0.0, attacker, solution)
    return True


@inlined
def _feasible(program: Program, x: Vector, y: Vector) -> bool:
    finite = math.isfinite(v.dot(x, y))
    return finite and most_broken(program, x, y, _FEASIBILITY * program.counts.size) == NO_ROW


@inlined
def _held_by(program: Program, cuts: Record, x: Vector, y: Vector, apart: bool) -> Pair:
    """The pair, with the rows that the cuts in force came from."""
    pair = Pair(x, y, NONE_BIND, NONE_BIND)
    for slot in range(cuts.count):
        pair = _bound_also_by(program, pair, cuts.rows[slot], apart)
    return pair


@inlined
def _recalled(program: Program, attacker: Vector, solution: Record) -> Pair:
    """An earlier solution, as seen from where the attacker is now."""
    x = v.subtract(v.load(solution.waypoint, 0), attacker)
    y = v.subtract(v.load(solution.goal, 0), attacker)
    pair, apart = Pair(x, y, NONE_BIND, NONE_BIND), solution.clearance > 0.0
    for defender in solution.defenders:
        if defender != NOBODY:
            pair = _bound_also_by(program, pair, _row_of(program, defender), apart)
    for row in solution.walls:
        pair = _bound_also_by(program, pair, row, apart)
    return pair


@inlined
def _bound_also_by(program: Program, pair: Pair, row: int, apart: bool) -> Pair:
    x, y, x_rows, y_rows = pair
    if row == NO_ROW or row in x_rows or row in y_rows:
        return pair
    if apart and row < program.counts.target:
        return Pair(x, y, x_rows, (row, y_rows[0], y_rows[1]))
    return Pair(x, y, (row, x_rows[0], x_rows[1]), y_rows)


@inlined
def _row_of(program: Program, defender: int) -> int:
    for row in range(program.counts.walls, program.counts.rows):
        if program.owners[row] == defender:
            return row
    for slot in range(program.counts.members):
        if program.members[slot].index == defender:
            return enlist(program, slot)
    return NO_ROW


@inner
def _report(
    program: Program, pair: Pair, clearance: float, attacker: Vector, solution: Record
) -> None:
    solution.clearance = clearance
    v.store(solution.waypoint, 0, v.add(attacker, pair.x))
    v.store(solution.goal, 0, v.add(attacker, pair.y))
    defenders = walls = 0
    for row in pair.x_rows + pair.y_rows:
        if row >= program.counts.walls:
            solution.defenders[defenders] = program.owners[row]
            defenders += 1
        elif row != NO_ROW:
            solution.walls[walls] = row
            walls += 1
    for place in range(defenders, 3):
        solution.defenders[place] = NOBODY
    for place in range(walls, 6):
        solution.walls[place] = NO_ROW
