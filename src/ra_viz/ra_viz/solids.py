"""Convex sets as the corners, triangles and edges that a renderer takes. Points are (K, 3)."""

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
from scipy.spatial import ConvexHull

from ra_core.geometry.shapes import Ball, Box, Cylinder, Ellipsoid, Polytope, Shape
from ra_core.numerics.arrays import Floats, Indices, frozen
from ra_core.numerics.rows import lift

_ROUNDNESS = {2: 144, 3: 500}
# A set thinner than this share of its extent is drawn flat.
_FLAT = 1e-5
# Two faces meet in an edge if the cosine of their angle is below this.
_CREASE = 0.85


@dataclass(frozen=True, eq=False)
class Solid:
    """A convex hull: a point, a segment, a polygon or a polyhedron.

    Attributes:
        corners: (K, 3); in order around a polygon.
        triangles: (T, 3, 3), facing outward; none for a point or a segment.
        edges: (E, 2, 3): a polygon's outline or a polyhedron's creases; none for a ball.
    """

    corners: Floats
    triangles: Floats
    edges: Floats


def solid_of(shape: Shape, origin: Floats) -> Solid:
    """The shape, moved by `-origin`."""
    return hull(lift(_surface(shape) - origin))


def hull(points: Floats) -> Solid:
    """The convex hull of points, however flat they lie."""
    offsets = points - points[0]
    along = offsets @ np.linalg.eigh(offsets.T @ offsets)[1]
    extents = np.ptp(along, axis=0)
    spanned = along[:, extents > _FLAT * extents.max()]
    if spanned.shape[1] == 3:
        return _polyhedron(points)
    if spanned.shape[1] == 2:
        return polygon(points[ConvexHull(spanned).vertices])
    if spanned.shape[1] == 1:
        ends = points[[spanned.argmin(), spanned.argmax()]]
        return Solid(ends, np.empty((0, 3, 3)), ends[None])
    return Solid(points[:1], np.empty((0, 3, 3)), np.empty((0, 2, 3)))


def polygon(corners: Floats) -> Solid:
    """The convex polygon whose corners come in this order."""
    fan, ring = _polygon_indices(len(corners))
    return Solid(corners, corners[fan], corners[ring])


@cache
def directions(dimension: int, count: int) -> Floats:
    """Unit vectors (count, dimension) spread evenly: counter-clockwise, or as a golden spiral."""
    steps = np.arange(count)
    if dimension == 2:
        angles = 2 * np.pi * steps / count
        return frozen(np.column_stack([np.cos(angles), np.sin(angles)]))
    heights, angles = 1 - (2 * steps + 1) / count, np.pi * (3 - np.sqrt(5)) * steps
    radii = np.sqrt(1 - heights**2)
    return frozen(np.column_stack([radii * np.cos(angles), radii * np.sin(angles), heights]))


def _surface(shape: Shape) -> Floats:
    """Points of the shape whose hull is the shape, or nearly so where it is round."""
    low, high = shape.bounds
    around = directions(shape.dimension, _ROUNDNESS[shape.dimension])
    match shape:
        case Box():
            return np.array(list(product(*zip(low, high, strict=True))))
        case Polytope():
            return np.array(shape.vertices)
        case Ball() | Ellipsoid():
            return (low + high) / 2 + around * (high - low) / 2
        case Cylinder():
            rim = shape.center + shape.radius * directions(2, _ROUNDNESS[2] // 3)
            return np.array([(x, y, z) for z in shape.z for x, y in rim])
        case _:
            return shape.project((low + high) / 2 + around * np.linalg.norm(high - low))


def _polyhedron(points: Floats) -> Solid:
    found = ConvexHull(points)
    triangles, normals = points[found.simplices], found.equations[:, :3]
    # Neighbour k of a triangle lies across from its corner k.
    sharp = np.einsum("ti,tki->tk", normals, normals[found.neighbors]) < _CREASE
    face, across = np.nonzero(sharp & (found.neighbors > np.arange(len(normals))[:, None]))
    edges = triangles[face[:, None], (across[:, None] + [1, 2]) % 3]
    inward = np.linalg.det(triangles - points[found.vertices].mean(axis=0)) < 0
    triangles[inward] = triangles[inward, ::-1]
    return Solid(points[found.vertices], triangles, edges)


@cache
def _polygon_indices(count: int) -> tuple[Indices, Indices]:
    ring = np.column_stack([np.arange(count), np.roll(np.arange(count), -1)])
    return np.column_stack([np.zeros(count, np.int64), ring])[1:-1], ring
