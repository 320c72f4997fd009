"""Newton's method on the constraints thought to bind: quick, and trusted only once checked.

Both programs ask for the closest pair of two sets. Each of the two points slides on the surface
where its (at most three) binding rows meet.
"""

import math
from typing import NamedTuple

from ra_core.convex.program import NO_ROW, Program, expand
from ra_core.numerics import vectors as v
from ra_core.numerics.jit import inlined, inner
from ra_core.numerics.vectors import Matrix, Vector

Binding = tuple[int, int, int]

NONE_BIND = (NO_ROW, NO_ROW, NO_ROW)
IDENTITY = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
NOTHING = (v.ZERO, v.ZERO, v.ZERO)

_MOST_STEPS = 8


class Surface(NamedTuple):
    """A point's binding rows to second order, against the pull of the other point.

    Attributes:
        restoring: The shortest step onto the surface.
        tangent: Projects onto the directions along it.
        curvature: The rows' Hessians, weighted by their multipliers.
        multipliers: Balance the pull as well as the rows' gradients can.
        shortfall: The rows' values, weighted by their multipliers.
    """

    restoring: Vector
    tangent: Matrix
    curvature: Matrix
    multipliers: Vector
    shortfall: float


@inner
def polish(
    program: Program, x: Vector, x_rows: Binding, y: Vector, y_rows: Binding, tolerance: float
) -> tuple[Vector, Vector, float]:
    """Move x and y along their rows to the closest pair. With no rows, y stays where it is.

    Returns:
        The pair, and a proven lower bound on the distance between the two sets that is within
        `tolerance` of the pair's; NaN if no such bound was found.
    """
    for _ in range(_MOST_STEPS):
        pull = v.subtract(y, x)
        at_x = _surface(program, x_rows, x, pull)
        if y_rows[0] == NO_ROW:
            at_y = Surface(v.ZERO, NOTHING, NOTHING, v.ZERO, 0.0)
        else:
            at_y = _surface(program, y_rows, y, v.scale(-1.0, pull))

        # The plane across `pull` separates the sets, but for what the multipliers leave over.
        distance = v.norm(pull)
        left_over = v.norm(v.apply(at_x.tangent, pull)) + v.norm(v.apply(at_y.tangent, pull))
        doubt = left_over * (program.counts.size + 2.0 * distance)
        astray = v.dot(at_x.restoring, at_x.restoring) + v.dot(at_y.restoring, at_y.restoring)
        if doubt <= tolerance * distance and astray <= (0.01 * tolerance) ** 2:
            if min(min(at_x.multipliers), min(at_y.multipliers)) < 0.0:
                break
            return x, y, distance + (at_x.shortfall + at_y.shortfall - doubt) / distance

        x_step, y_step = _newton_step(at_x, at_y, pull)
        if not v.dot(x_step, x_step) < program.counts.size**2:
            break
        x, y = v.add(x, x_step), v.add(y, y_step)
    return x, y, math.nan


@inlined
def _newton_step(at_x: Surface, at_y: Surface, pull: Vector) -> tuple[Vector, Vector]:
    """Restore both points, then slide them to the least of the Lagrangian's quadratic model."""
    pull = v.add(pull, v.subtract(at_y.restoring, at_x.restoring))
    x_force = v.subtract(pull, v.apply(at_x.curvature, at_x.restoring))
    y_force = v.apply(at_y.tangent, v.add(pull, v.apply(at_y.curvature, at_y.restoring)))

    # y follows x by `yielding`, which leaves x a 3 x 3 system of its own.
    y_stiffness = v.add_matrix(IDENTITY, 1.0, v.sandwich(at_y.tangent, at_y.curvature))
    yielding = v.add_matrix(
        v.inverse(y_stiffness), -1.0, v.add_matrix(IDENTITY, -1.0, at_y.tangent)
    )
    x_bend = v.sandwich(at_x.tangent, v.add_matrix(at_x.curvature, -1.0, yielding))
    x_force = v.apply(at_x.tangent, v.subtract(x_force, v.apply(yielding, y_force)))
    x_slide = v.apply(v.inverse(v.add_matrix(IDENTITY, 1.0, x_bend)), x_force)
    y_slide = v.apply(yielding, v.subtract(x_slide, y_force))
    return v.add(at_x.restoring, x_slide), v.add(at_y.restoring, y_slide)


@inlined
def _surface(program: Program, rows: Binding, point: Vector, pull: Vector) -> Surface:
    value0, gradient0, hessian0 = _expand(program, rows[0], point)
    value1, gradient1, hessian1 = _expand(program, rows[1], point)
    value2, gradient2, hessian2 = _expand(program, rows[2], point)
    dual0, dual1, dual2 = _dual_basis(rows, gradient0, gradient1, gradient2)

    multipliers = v.apply((dual0, dual1, dual2), pull)
    restoring = v.add_scaled(v.add_scaled(v.scale(-value0, dual0), -value1, dual1), -value2, dual2)
    curvature = v.add_matrix(NOTHING, abs(multipliers[0]), hessian0)
    curvature = v.add_matrix(curvature, abs(multipliers[1]), hessian1)
    curvature = v.add_matrix(curvature, abs(multipliers[2]), hessian2)

    if rows[1] == NO_ROW:
        tangent = v.add_outer(IDENTITY, -v.dot(dual0, dual0), gradient0)
    elif rows[2] == NO_ROW:
        edge = v.cross(gradient0, gradient1)
        tangent = v.add_outer(NOTHING, 1.0 / v.dot(edge, edge), edge)
    else:
        tangent = NOTHING
    shortfall = v.dot(multipliers, (value0, value1, value2))
    return Surface(restoring, tangent, curvature, multipliers, shortfall)


@inlined
def _expand(program: Program, row: int, point: Vector) -> tuple[float, Vector, Matrix]:
    return (0.0, v.ZERO, NOTHING) if row == NO_ROW else expand(program.rows[row], point)


@inlined
def _dual_basis(rows: Binding, a: Vector, b: Vector, c: Vector) -> Matrix:
    """Vectors in the span of the gradients, each with dot product 1 with its own, 0 with others."""
    if rows[1] == NO_ROW:
        return v.scale(1.0 / v.dot(a, a), a), v.ZERO, v.ZERO
    edge = v.cross(a, b)
    third = edge if rows[2] == NO_ROW else c
    share = 1.0 / v.dot(edge, third)
    last = v.ZERO if rows[2] == NO_ROW else v.scale(share, edge)
    return v.scale(share, v.cross(b, third)), v.scale(share, v.cross(third, a)), last
