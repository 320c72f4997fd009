"""Convex shapes, any of which serves as a domain or a target. Lengths are in metres."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ra_core.geometry.projection import project
from ra_core.numerics import rows as row
from ra_core.numerics.arrays import Flags, Floats, Point, lengths

# A polytope thinner than this share of its extent is flat.
_FLAT = 1e-9


class Shape(ABC):
    """A closed, bounded set in 2D or 3D. Malformed ones raise ValueError."""

    @property
    @abstractmethod
    def bounds(self) -> tuple[Floats, Floats]:
        """The lowest and the highest corner of a box that holds the shape."""

    @property
    @abstractmethod
    def rows(self) -> Floats:
        """The shape's constraints, in the form of `ra_core.numerics.rows`."""

    @property
    def dimension(self) -> int:
        return len(self.bounds[0])

    @property
    def compiled(self) -> bool:
        """Whether the shape has `rows`, which the compiled solver and the robots need."""
        return True

    @property
    def convex(self) -> bool:
        return True

    @property
    def parts(self) -> tuple[Shape, ...]:
        """Convex shapes that together make this one."""
        return (self,)

    def depth(self, points: ArrayLike) -> Floats:
        """How far points (..., n) lie inside the nearest wall; negative outside."""
        given = np.asarray(points, dtype=float)
        depths, _ = row.faces(self.rows, given.reshape(-1, given.shape[-1]))
        return depths.min(axis=1).reshape(given.shape[:-1])

    def contains(self, points: ArrayLike, tolerance: float = 0.0) -> Flags:
        """Which points (..., n) are no more than `tolerance` beyond any wall."""
        if not self.compiled:
            return lengths(self.project(points) - np.asarray(points)) <= tolerance
        return self.depth(points) >= -tolerance

    def project(self, points: ArrayLike) -> Floats:
        """The nearest point of the shape to each of `points` (..., n).

        Raises:
            ValueError: The shape is empty.
        """
        given = np.asarray(points, dtype=float)
        return project(self, given.reshape(-1, given.shape[-1])).reshape(given.shape)

    def meets(self, other: Shape) -> bool:
        """Whether the two shapes share a point. An empty shape meets nothing."""
        try:
            Intersection((self, other)).project(self.bounds[0])
        except ValueError:
            return False
        return True

    def scaled_constraints(self, point: Any, centre: Floats, unit: float) -> list[Any]:
        """CVXPY constraints that hold centre + unit * point inside the shape."""
        from ra_core.geometry.by_cvxpy import within_rows

        return within_rows(self.rows, point, centre, unit)

    def to_dict(self) -> dict[str, Any]:
        """The shape as a scenario file writes it."""
        keys = {key.name: getattr(self, key.name) for key in fields(self)}  # type: ignore[arg-type]
        return {type(self).__name__.lower(): {k: np.asarray(v).tolist() for k, v in keys.items()}}


@dataclass(frozen=True)
class Box(Shape):
    """An axis-aligned box; a face, a segment or a point where `min` equals `max`."""

    min: Point
    max: Point

    def __post_init__(self) -> None:
        settle(
            self,
            min=checked_point("min", self.min),
            max=checked_point("max", self.max, len(self.min)),
        )
        for axis, low, high in zip("xyz", self.min, self.max, strict=False):
            if low > high:
                raise ValueError(f"the box is empty: min {low:g} exceeds max {high:g} along {axis}")

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        return np.array(self.min), np.array(self.max)

    @cached_property
    def rows(self) -> Floats:
        return np.vstack([row.slab(self.min, self.max, axis) for axis in np.eye(self.dimension)])


@dataclass(frozen=True)
class Ellipsoid(Shape):
    """An axis-aligned ellipsoid or ellipse; flat along an axis whose radius is 0."""

    center: Point
    radii: Point

    def __post_init__(self) -> None:
        center = checked_point("center", self.center)
        settle(self, center=center, radii=tuple(map(_radius, checked_point("radii", self.radii))))
        if len(self.radii) != len(center):
            raise ValueError(f"radii has {len(self.radii)} numbers but center has {len(center)}")

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        return np.subtract(self.center, self.radii), np.add(self.center, self.radii)

    @cached_property
    def rows(self) -> Floats:
        radii = np.array(self.radii)
        flat_axes = np.eye(self.dimension)[radii == 0]
        walls = [wall for axis in flat_axes for wall in row.slab(self.center, self.center, axis)]
        if radii.any():
            walls.append(row.round_wall(self.center, np.where(radii > 0, radii, np.inf)))
        return np.array(walls)


@dataclass(frozen=True)
class Ball(Shape):
    """A ball or a disc; a point if `radius` is 0."""

    center: Point
    radius: float

    def __post_init__(self) -> None:
        settle(self, center=checked_point("center", self.center), radius=_radius(self.radius))

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        return np.subtract(self.center, self.radius), np.add(self.center, self.radius)

    @cached_property
    def rows(self) -> Floats:
        return Ellipsoid(self.center, (self.radius,) * self.dimension).rows


@dataclass(frozen=True)
class Cylinder(Shape):
    """An upright cylinder in 3D around `center` (x, y), between the heights `z`."""

    center: Point
    radius: float
    z: Point

    def __post_init__(self) -> None:
        center, z = checked_point("center", self.center, 2), checked_point("z", self.z, 2)
        settle(self, center=center, radius=_radius(self.radius), z=z)
        if z[0] > z[1]:
            raise ValueError(f"the cylinder is empty: z runs from {z[0]:g} down to {z[1]:g}")

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        low, high = Ball(self.center, self.radius).bounds
        return np.append(low, self.z[0]), np.append(high, self.z[1])

    @cached_property
    def rows(self) -> Floats:
        caps = row.slab(*self.bounds, (0, 0, 1))
        return np.vstack([Ball(self.center, self.radius).rows, caps])


@dataclass(frozen=True)
class Polytope(Shape):
    """The convex hull of `vertices`, which may be flat."""

    vertices: tuple[Point, ...]

    def __post_init__(self) -> None:
        if len(self.vertices) == 0:
            raise ValueError("the polytope is empty: it has no vertices")
        size = len(self.vertices[0])
        settle(
            self, vertices=tuple(checked_point("a vertex", each, size) for each in self.vertices)
        )

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        return np.min(self.vertices, axis=0), np.max(self.vertices, axis=0)

    @cached_property
    def rows(self) -> Floats:
        from scipy.spatial import ConvexHull

        vertices = np.array(self.vertices)
        offsets = vertices - vertices[0]
        axes = np.linalg.eigh(offsets.T @ offsets)[1].T
        extents = np.ptp(offsets @ axes.T, axis=0)
        rounding = 4 * np.spacing(np.abs(vertices).max())
        spanned = extents > max(_FLAT * extents.max(), rounding)
        if spanned.sum() < 2:
            normals = np.vstack([axes, -axes])
        else:
            facets = ConvexHull(offsets @ axes[spanned].T).equations[:, :-1] @ axes[spanned]
            _, distinct = np.unique(facets.round(9) + 0.0, axis=0, return_index=True)
            normals = np.vstack([facets[distinct], axes[~spanned], -axes[~spanned]])
        return np.array([row.half_space(vertices[np.argmax(offsets @ n)], n) for n in normals])


@dataclass(frozen=True)
class Intersection(Shape):
    """The points that all of `shapes` share."""

    shapes: tuple[Shape, ...]

    def __post_init__(self) -> None:
        settle(self, shapes=tuple(self.shapes))
        if not self.shapes:
            raise ValueError("an intersection needs at least one shape")
        if len({shape.dimension for shape in self.shapes}) > 1:
            raise ValueError("the intersection mixes 2D and 3D shapes")
        if not all(shape.convex for shape in self.shapes):
            raise ValueError("an intersection takes convex shapes; cut others with `obstacles`")

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        lows, highs = zip(*(shape.bounds for shape in self.shapes), strict=True)
        return np.max(lows, axis=0), np.min(highs, axis=0)

    @cached_property
    def rows(self) -> Floats:
        return np.vstack([shape.rows for shape in self.shapes])

    @property
    def compiled(self) -> bool:
        return all(shape.compiled for shape in self.shapes)

    def scaled_constraints(self, point: Any, centre: Floats, unit: float) -> list[Any]:
        return [c for shape in self.shapes for c in shape.scaled_constraints(point, centre, unit)]

    def to_dict(self) -> dict[str, Any]:
        return {"intersection": [shape.to_dict() for shape in self.shapes]}


@dataclass(frozen=True)
class Inset(Shape):
    """The points at least `distance` deep in a shape. It may be empty."""

    shape: Shape
    distance: float

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        return self.shape.bounds

    @cached_property
    def rows(self) -> Floats:
        rows = self.shape.rows.copy()
        rows[:, row.BOUND] -= self.distance
        return rows


@dataclass(frozen=True)
class ConvexSet(Shape):
    """Any bounded convex set, as CVXPY constraints. It is solved by CVXPY, far more slowly.

    Attributes:
        constraints: Takes a CVXPY expression of shape (ndim,), the point, and returns the
            constraints that hold it inside the set.
        ndim: 2 or 3.
    """

    constraints: Callable[[Any], Any]
    ndim: int

    def holding(self, point: Any) -> list[Any]:
        """The constraints on a point as a list, even if there is but one."""
        constraints = self.constraints(point)
        return list(constraints) if isinstance(constraints, Iterable) else [constraints]

    def scaled_constraints(self, point: Any, centre: Floats, unit: float) -> list[Any]:
        return self.holding(centre + unit * point)

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        from ra_core.geometry.by_cvxpy import bounding_box

        return bounding_box(self)

    @property
    def dimension(self) -> int:
        return self.ndim

    @property
    def rows(self) -> Floats:
        raise ValueError("a ConvexSet serves the ideal game only; use a Polytope with robots")

    @property
    def compiled(self) -> bool:
        return False

    def to_dict(self) -> dict[str, Any]:
        raise ValueError("a ConvexSet cannot be written to a scenario file")


def settle(shape: Shape, **values: object) -> None:
    """Put a frozen shape's fields in their plain form."""
    for name, value in values.items():
        object.__setattr__(shape, name, value)


def without_caches(value: Any) -> dict[str, Any]:
    """A dataclass's state for a pickle or a copy. What it has cached is made again if needed."""
    return {key.name: getattr(value, key.name) for key in fields(value)}


def checked_point(name: str, values: Iterable[float], size: int | None = None) -> Point:
    point = tuple(map(float, values))
    if len(point) not in (2, 3) or size not in (None, len(point)):
        raise ValueError(f"{name} needs {size or '2 or 3'} numbers, not {len(point)}")
    if not all(map(math.isfinite, point)):
        raise ValueError(f"{name} must be finite, not {list(point)}")
    return point


def _radius(value: float) -> float:
    if not 0 <= value < math.inf:
        raise ValueError(f"a radius must be finite and not negative, not {value:g}")
    return float(value)
