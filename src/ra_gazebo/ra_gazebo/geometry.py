"""Any convex shape as a polygon or a polyhedron, which is what Gazebo can draw and build."""

import numpy as np
from scipy.spatial import ConvexHull, HalfspaceIntersection

from ra_core.geometry.shapes import Shape
from ra_core.numerics.arrays import Floats, lengths
from ra_core.numerics.rows import faces

_MERIDIANS = 48


def corners(shape: Shape, margin: float, origin: Floats) -> Floats:
    """The corners (K, n) of a polytope around the shape, at least `margin` > 0 clear of it.

    It is cut out by the shape's tangent planes, each moved out by the margin, so even a flat
    shape gets a volume. Corners are relative to `origin`; in 2D they run counter-clockwise.
    """
    low, high = shape.bounds
    middle = (low + high) / 2
    inside = middle if shape.contains(middle) else shape.project(middle)
    probes = middle + _directions(shape.dimension) * ((high - low) / 2 + margin)
    depths, normals = faces(shape.rows, probes)
    reaches = depths + np.einsum("prn,pn->pr", normals, probes - inside) + margin * lengths(normals)
    planes = np.dstack([normals, -reaches])[lengths(normals) > 0]
    planes = np.unique(planes.round(7), axis=0)
    points = HalfspaceIntersection(planes, np.zeros(shape.dimension)).intersections
    hull_corners: Floats = points[ConvexHull(points).vertices] + (inside - origin)
    return hull_corners


def as_stl(points: Floats) -> str:
    """The convex hull of points (K, 3) as an ASCII STL file, its triangles facing outward."""
    hull = ConvexHull(points)
    lines = ["solid hull"]
    for triangle, normal in zip(points[hull.simplices], hull.equations[:, :3], strict=True):
        a, b, c = triangle
        ordered = (a, b, c) if np.cross(b - a, c - a) @ normal > 0 else (a, c, b)
        lines += ["facet normal {:.6f} {:.6f} {:.6f}".format(*normal), "outer loop"]
        lines += ["vertex {:.4f} {:.4f} {:.4f}".format(*vertex) for vertex in ordered]
        lines += ["endloop", "endfacet"]
    return "\n".join([*lines, "endsolid hull", ""])


def _directions(dimension: int) -> Floats:
    """Unit vectors spread over the circle or the sphere."""
    longitudes = np.linspace(0, 2 * np.pi, _MERIDIANS, endpoint=False)
    circle = np.column_stack([np.cos(longitudes), np.sin(longitudes)])
    if dimension == 2:
        return circle
    latitudes = np.linspace(-np.pi / 2, np.pi / 2, _MERIDIANS // 2 + 1)
    return np.array([(*np.cos(up) * xy, np.sin(up)) for up in latitudes for xy in circle])
