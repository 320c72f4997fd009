"""Shapes that need not be convex. Lengths are in metres."""

from __future__ import annotations

import re
from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ra_core.geometry.shapes import Polytope, Shape, checked_point, settle, without_caches
from ra_core.numerics.arrays import Flags, Floats, Point, lengths

Ring = tuple[Point, ...]


class Region(Shape):
    """A shape that is measured directly, and has the solver's `rows` only if it is convex."""

    @abstractmethod
    def _depths(self, points: Floats) -> Floats:
        """`depth` for points (K, n)."""

    @abstractmethod
    def _nearest(self, points: Floats) -> Floats:
        """`project` for points (K, n)."""

    @property
    def compiled(self) -> bool:
        return self.convex

    @property
    def rows(self) -> Floats:
        if not self.convex:
            raise ValueError("a shape that is not convex has no rows; take those of its `parts`")
        return self.parts[0].rows

    def depth(self, points: ArrayLike) -> Floats:
        given = np.asarray(points, dtype=float)
        return self._depths(given.reshape(-1, given.shape[-1])).reshape(given.shape[:-1])

    def contains(self, points: ArrayLike, tolerance: float = 0.0) -> Flags:
        return self.depth(points) >= -tolerance

    def project(self, points: ArrayLike) -> Floats:
        given = np.asarray(points, dtype=float)
        return self._nearest(given.reshape(-1, given.shape[-1])).reshape(given.shape)


class Prism(Region):
    """An outline in the plane or, with the heights `z`, an upright prism over it."""

    z: Point | None

    @abstractmethod
    def _draw(self) -> Any:
        """The `outline`."""

    @cached_property
    def outline(self) -> Any:
        """One polygon or several, as Shapely holds them."""
        outline = self._draw()
        shapely.prepare(outline)
        return outline

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        corners = self._raised(np.reshape(self.outline.bounds, (2, 2)))
        return corners.min(axis=0), corners.max(axis=0)

    @cached_property
    def convex(self) -> bool:
        rings = shapely.get_rings(shapely.get_parts(self.outline))
        return len(rings) == 1 and bool(self.outline.equals(self.outline.convex_hull))

    @cached_property
    def parts(self) -> tuple[Shape, ...]:
        whole = self.outline
        pieces = [whole] if self.convex else shapely.constrained_delaunay_triangles(whole).geoms
        corners = (self._raised(shapely.get_coordinates(piece)) for piece in pieces)
        return tuple(Polytope(tuple(map(tuple, each))) for each in corners)

    def __getstate__(self) -> dict[str, Any]:
        return without_caches(self)

    def _settle_heights(self) -> None:
        if self.z is not None:
            low, high = checked_point("z", self.z, 2)
            settle(self, z=(low, high))
            if low > high:
                raise ValueError(f"the prism is empty: z runs from {low:g} down to {high:g}")

    def _depths(self, points: Floats) -> Floats:
        flat = shapely.points(points[:, :2])
        side = np.where(shapely.intersects(self.outline, flat), 1.0, -1.0)
        depths: Floats = side * shapely.distance(self.outline.boundary, flat)
        if self.z is None:
            return depths
        return np.minimum(depths, np.minimum(points[:, 2] - self.z[0], self.z[1] - points[:, 2]))

    def _nearest(self, points: Floats) -> Floats:
        gaps = shapely.shortest_line(self.outline, shapely.points(points[:, :2]))
        flat: Floats = shapely.get_coordinates(gaps)[::2]
        if self.z is None:
            return flat
        return np.column_stack([flat, points[:, 2].clip(self.z[0], self.z[1])])

    def _raised(self, flat: Floats) -> Floats:
        if self.z is None:
            return flat
        return np.vstack([np.column_stack([flat, np.full(len(flat), z)]) for z in self.z])


@dataclass(frozen=True)
class Polygon(Prism):
    """An outline as drawn, in either winding, closed or not. With `z`, an upright prism."""

    vertices: Ring
    holes: tuple[Ring, ...] = ()
    z: Point | None = None

    def __post_init__(self) -> None:
        holes = tuple(_ring("a hole", hole) for hole in self.holes)
        settle(self, vertices=_ring("the outline", self.vertices), holes=holes)
        self._settle_heights()
        if not self.outline.is_valid:
            raise ValueError(_fault(self.outline))

    def to_dict(self) -> dict[str, Any]:
        keys: dict[str, Any] = {"vertices": [list(vertex) for vertex in self.vertices]}
        if self.holes:
            keys["holes"] = [[list(vertex) for vertex in hole] for hole in self.holes]
        return {"polygon": keys if self.z is None else keys | {"z": list(self.z)}}

    def _draw(self) -> Any:
        return shapely.Polygon(self.vertices, self.holes)


@dataclass(frozen=True)
class Union(Region):
    """The points of any of `shapes`. Its `depth` is understated where they overlap."""

    shapes: tuple[Shape, ...]

    def __post_init__(self) -> None:
        settle(self, shapes=tuple(self.shapes))
        if not self.shapes:
            raise ValueError("a union needs at least one shape")
        if len({shape.dimension for shape in self.shapes}) > 1:
            raise ValueError("the union mixes 2D and 3D shapes")
        if any(shape.convex and not shape.compiled for shape in self.shapes):
            raise ValueError("a union cannot hold a ConvexSet")

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        lows, highs = zip(*(shape.bounds for shape in self.shapes), strict=True)
        return np.min(lows, axis=0), np.max(highs, axis=0)

    @property
    def convex(self) -> bool:
        return len(self.shapes) == 1 and self.shapes[0].convex

    @cached_property
    def parts(self) -> tuple[Shape, ...]:
        return tuple(part for shape in self.shapes for part in shape.parts)

    def to_dict(self) -> dict[str, Any]:
        return {"union": [shape.to_dict() for shape in self.shapes]}

    def _depths(self, points: Floats) -> Floats:
        return np.asarray(np.max([shape.depth(points) for shape in self.shapes], axis=0))

    def _nearest(self, points: Floats) -> Floats:
        each = np.array([shape.project(points) for shape in self.shapes])
        return np.asarray(each[lengths(each - points).argmin(axis=0), np.arange(len(points))])


def _ring(name: str, vertices: Iterable[Iterable[float]]) -> Ring:
    """Without repeated neighbours, the closing vertex among them."""
    given = [checked_point("a polygon's vertex", vertex, 2) for vertex in vertices]
    ring = tuple(a for a, b in zip(given, given[1:] + given[:1], strict=True) if a != b)
    if len(ring) < 3:
        raise ValueError(f"{name} needs at least 3 different vertices, not {len(set(given))}")
    return ring


def _fault(outline: Any) -> str:
    if outline.convex_hull.area == 0:
        return "the outline is flat: its vertices lie on one line; a `polytope` may be"
    reason, *place = re.split(r"[\[\]]", shapely.is_valid_reason(outline))
    near = ", ".join(f"{float(number):.10g}" for number in place[0].split()) if place else ""
    if not shapely.Polygon(outline.exterior).is_valid:
        return f"the outline crosses or touches itself at [{near}]; list its corners in order"
    return f"holes must lie inside the outline and apart ({reason.lower()} at [{near}])"
