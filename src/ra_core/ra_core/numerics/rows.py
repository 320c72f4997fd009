"""The one form in which every convex constraint is held.

With d = q - anchor, a row says

    quadratic |d|^2 + |weights * d| + slope . d <= bound

which covers a half-space, an ellipsoid, an upright cylinder and a defender's constraint on the
safe-reachable set. Rows are always three-dimensional: a 2D game lies in the plane z = 0. The
anchor keeps the arithmetic exact far from the origin, as in UTM coordinates.
"""

import numpy as np
from numpy.typing import ArrayLike

from ra_core.numerics.arrays import Floats, lengths

ANCHOR, WEIGHTS, SLOPE, BOUND, QUADRATIC = 0, 3, 6, 9, 10
WIDTH = 11


def half_space(point: ArrayLike, outward: ArrayLike) -> Floats:
    """The side of the plane through `point` that the unit vector `outward` points away from."""
    return np.concatenate([lift(point), np.zeros(3), lift(outward), [0.0, 0.0]])


def slab(low: ArrayLike, high: ArrayLike, direction: ArrayLike) -> list[Floats]:
    """The two half-spaces that hold a point between `low` and `high` along `direction`."""
    return [half_space(low, np.negative(direction)), half_space(high, direction)]


def round_wall(center: ArrayLike, radii: ArrayLike) -> Floats:
    """An ellipsoid's surface. An infinite radius leaves that axis free."""
    sizes = np.asarray(radii, dtype=float)
    least = sizes.min()
    return np.concatenate([lift(center), lift(least / sizes), np.zeros(3), [least, 0]])


def faces(rows: Floats, points: Floats) -> tuple[Floats, Floats]:
    """How deep points (K, n) lie behind each of a shape's R rows, and which way is out.

    Returns:
        Depths (K, R) in metres, negative outside, and their negated gradients (K, R, n). Depths
        are exact for planes, balls and cylinders, and never overstated for an ellipsoid.
    """
    offsets = lift(points)[:, None] - rows[:, ANCHOR:WEIGHTS]
    weights, slopes = rows[:, WEIGHTS:SLOPE], rows[:, SLOPE:BOUND]
    radial = lengths(weights * offsets)
    depths = rows[:, BOUND] - radial - (slopes * offsets).sum(axis=-1)
    outward = slopes + weights**2 * offsets / np.where(radial > 0, radial, 1.0)[..., None]
    return depths, outward[..., : points.shape[-1]]


def lift(points: ArrayLike) -> Floats:
    """Points (..., n) as points (..., 3), with z = 0 in 2D."""
    flat = np.asarray(points, dtype=float)
    lifted = np.zeros((*flat.shape[:-1], 3))
    lifted[..., : flat.shape[-1]] = flat
    return lifted
