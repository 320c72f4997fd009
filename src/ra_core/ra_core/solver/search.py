"""Solve one program: by the quickest way whose answer passes its check."""

import math

from ra_core import vectors as v
from ra_core.jit import inlined, inner
from ra_core.solver import polyhedron
from ra_core.solver.cutting import Objective, closest_pair, proven_clearance, refine
from ra_core.solver.newton import NONE_BIND, Binding, polish
from ra_core.solver.program import NO_ROW, Program, Record, enlist, most_broken
from ra_core.solver.solution import BY_CUTS, BY_NEWTON, FROM_WARM_START, UNSOLVED
from ra_core.state import NOBODY
from ra_core.vectors import Vector

# All as shares of the domain's size.
_ACCURACY = 5e-8  # of a clearance
_FEASIBILITY = 1e-9  # by which an answer may break a constraint
_ROUGH = (1e-2, 1e-3, 1e-4, 1e-6, 1e-8)  # of the cuts that give Newton's method its start
_FINE = 1e-11  # of the cuts that go it alone

_TETHER = 1e-3
_MOST_RECENTRINGS = 12


@inner
def solve(program: Program, cuts: Record, attacker: Vector, solution: Record) -> None:
    """Overwrite `solution`, using what it holds as a warm start."""
    if solution.status != UNSOLVED and _from_warm_start(program, attacker, solution):
        solution.status = FROM_WARM_START
    elif _by_newton(program, cuts, attacker, solution):
        solution.status = BY_NEWTON
    elif _by_cuts(program, cuts, attacker, solution):
        solution.status = BY_CUTS
    else:
        solution.status, solution.clearance = UNSOLVED, 0.0


@inlined
def _from_warm_start(program: Program, attacker: Vector, solution: Record) -> bool:
    apart = solution.clearance > 0.0
    x_rows, y_rows = NONE_BIND, NONE_BIND
    for place in range(3):
        if solution.defenders[place] != NOBODY:
            x_rows = _including(x_rows, _row_of(program, solution.defenders[place]))
    for place in range(6):
        row = solution.walls[place]
        if row == NO_ROW:
            break
        if apart and row < program.counts.target:
            y_rows = _including(y_rows, row)
        else:
            x_rows = _including(x_rows, row)
    x = v.subtract(v.load(solution.waypoint, 0), attacker)
    y = v.subtract(v.load(solution.goal, 0), attacker)
    return _polished(program, x, x_rows, y, y_rows, attacker, solution)


@inlined
def _by_newton(program: Program, cuts: Record, attacker: Vector, solution: Record) -> bool:
    # Tethered to the attacker, one set of cuts approximates whichever program applies.
    objective, size = Objective(1.0, _TETHER, v.ZERO), program.counts.size
    polyhedron.clear(cuts)
    for roughness in _ROUGH:
        if not refine(program, cuts, objective, roughness * size):
            break
        x, y = closest_pair(cuts, objective)
        x_rows, y_rows = _binding(program, cuts, v.norm(v.subtract(x, y)) > 100 * _TETHER**2 * size)
        if _polished(program, x, x_rows, y, y_rows, attacker, solution):
            return True
    return False


@inner
def _by_cuts(program: Program, cuts: Record, attacker: Vector, solution: Record) -> bool:
    objective, size = Objective(0.0, 1.0, v.ZERO), program.counts.size
    polyhedron.clear(cuts)
    refine(program, cuts, objective, _FINE * size)
    x, y = closest_pair(cuts, objective)
    if _feasible(program, x, y):
        _report(program, x, _binding(program, cuts, False)[0], y, NONE_BIND, attacker, solution)
        solution.clearance = 0.0
        return True

    # The sets are apart. Moving the tether's centre to the last answer removes its pull.
    objective = Objective(1.0, _TETHER, v.ZERO)
    for _ in range(_MOST_RECENTRINGS):
        polyhedron.clear(cuts)
        refine(program, cuts, objective, _FINE * size)
        x, y = closest_pair(cuts, objective)
        distance, clearance = v.norm(v.subtract(x, y)), proven_clearance(cuts, objective, size)
        if distance - clearance <= _ACCURACY * size and _feasible(program, x, y):
            x_rows, y_rows = _binding(program, cuts, True)
            _report(program, x, x_rows, y, y_rows, attacker, solution)
            solution.clearance = clearance
            return True
        objective = Objective(1.0, _TETHER * (distance / size) ** 0.5, x)
    return False


@inner
def _polished(
    program: Program,
    x: Vector,
    x_rows: Binding,
    y: Vector,
    y_rows: Binding,
    attacker: Vector,
    solution: Record,
) -> bool:
    """Report the optimum, if these rows lead to it. No rows for y: the SRS meets the target."""
    apart, accuracy = y_rows[0] != NO_ROW, _ACCURACY * program.counts.size
    if x_rows[0] == NO_ROW:
        return False
    x, y, bound = polish(program, x, x_rows, y if apart else v.ZERO, y_rows, accuracy)
    y = y if apart else x
    if not bound > 0.0 or not _feasible(program, x, y):
        return False
    _report(program, x, x_rows, y, y_rows, attacker, solution)
    solution.clearance = bound if apart else 0.0
    return True


@inlined
def _feasible(program: Program, x: Vector, y: Vector) -> bool:
    finite = math.isfinite(v.dot(x, y))
    return finite and most_broken(program, x, y, _FEASIBILITY * program.counts.size) == NO_ROW


@inlined
def _binding(program: Program, cuts: Record, apart: bool) -> tuple[Binding, Binding]:
    """The rows that the cuts in force came from, for x and for y."""
    x_rows, y_rows = NONE_BIND, NONE_BIND
    for slot in range(cuts.count):
        row = cuts.rows[slot]
        if apart and row < program.counts.target:
            y_rows = _including(y_rows, row)
        else:
            x_rows = _including(x_rows, row)
    return x_rows, y_rows


@inlined
def _including(rows: Binding, row: int) -> Binding:
    return rows if row in rows else (row, rows[0], rows[1])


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
    program: Program,
    x: Vector,
    x_rows: Binding,
    y: Vector,
    y_rows: Binding,
    attacker: Vector,
    solution: Record,
) -> None:
    v.store(solution.waypoint, 0, v.add(attacker, x))
    v.store(solution.goal, 0, v.add(attacker, y))
    defenders = walls = 0
    for row in x_rows + y_rows:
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
