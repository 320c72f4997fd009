"""Vectors and 3 x 3 matrices as tuples, which compiled code keeps in registers."""

import math

from ra_core.numerics.arrays import Floats
from ra_core.numerics.jit import inlined

Vector = tuple[float, float, float]
Matrix = tuple[Vector, Vector, Vector]

ZERO = (0.0, 0.0, 0.0)


@inlined
def load(values: Floats, start: int) -> Vector:
    return values[start], values[start + 1], values[start + 2]


@inlined
def store(values: Floats, start: int, a: Vector) -> None:
    values[start], values[start + 1], values[start + 2] = a


@inlined
def position(points: Floats, index: int) -> Vector:
    """A row of 2D or 3D `points`."""
    return points[index, 0], points[index, 1], points[index, 2] if points.shape[1] == 3 else 0.0


@inlined
def add(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@inlined
def subtract(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inlined
def scale(factor: float, a: Vector) -> Vector:
    return factor * a[0], factor * a[1], factor * a[2]


@inlined
def add_scaled(a: Vector, factor: float, b: Vector) -> Vector:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@inlined
def multiply(a: Vector, b: Vector) -> Vector:
    return a[0] * b[0], a[1] * b[1], a[2] * b[2]


@inlined
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def norm(a: Vector) -> float:
    return math.sqrt(dot(a, a))


@inlined
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def diagonal(a: Vector) -> Matrix:
    return (a[0], 0.0, 0.0), (0.0, a[1], 0.0), (0.0, 0.0, a[2])


@inlined
def add_matrix(m: Matrix, factor: float, n: Matrix) -> Matrix:
    """m + factor n."""
    return (
        add_scaled(m[0], factor, n[0]),
        add_scaled(m[1], factor, n[1]),
        add_scaled(m[2], factor, n[2]),
    )


@inlined
def add_outer(m: Matrix, factor: float, a: Vector) -> Matrix:
    """m + factor a a^T."""
    return add_matrix(m, factor, (scale(a[0], a), scale(a[1], a), scale(a[2], a)))


@inlined
def apply(m: Matrix, a: Vector) -> Vector:
    return dot(m[0], a), dot(m[1], a), dot(m[2], a)


@inlined
def sandwich(outer: Matrix, middle: Matrix) -> Matrix:
    """outer middle outer, for symmetric matrices."""
    return (
        apply(outer, apply(middle, outer[0])),
        apply(outer, apply(middle, outer[1])),
        apply(outer, apply(middle, outer[2])),
    )


@inlined
def inverse(m: Matrix) -> Matrix:
    """The inverse of a symmetric matrix; not finite if there is none."""
    first = cross(m[1], m[2])
    share = 1.0 / dot(m[0], first)
    return scale(share, first), scale(share, cross(m[2], m[0])), scale(share, cross(m[0], m[1]))
