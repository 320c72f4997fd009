"""Free space: what a domain leaves once its obstacles are taken out."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np
import shapely

from ra_core.geometry.footprints import ALL_HEIGHTS, Outline, Span, footprint, heights, spans
from ra_core.geometry.outlines import polygons_of, rings_of
from ra_core.geometry.shapes import Shape
from ra_core.numerics.arrays import Flags, Floats, lengths
from ra_core.numerics.rows import lift

if TYPE_CHECKING:
    from ra_core.geometry.rays.sight import Walls

# A line may stray this far into a wall, as a share of the domain's size.
_HAIR = 2e-8
# In hairs: half the thickness of a flat wall, and of the plug where two walls touch in a point.
_SEAL = 50
# A convex domain is also kept exactly, so its outline here only has to be near.
_DOMAIN_SIDES = 128


@dataclass(frozen=True, eq=False)
class Space:
    """Free space as layers of polygons. In 2D there is one layer. Points are (K, n).

    Nothing bounds it from above or below: that is left to the arena's `enclosure`.

    Attributes:
        breaks: The heights between the layers, from minus to plus infinity.
        floors: What is free in each layer.
        hair: The metres by which a point or a line may be in a wall, and count as free.
    """

    breaks: tuple[float, ...]
    floors: tuple[Outline, ...]
    hair: float

    @property
    def layers(self) -> list[tuple[Span, Outline]]:
        return list(zip(pairwise(self.breaks), self.floors, strict=True))

    def floors_within(self, span: Span) -> list[Outline]:
        """Those of the layers that reach into `span`."""
        return [floor for (low, high), floor in self.layers if low <= span[1] and high > span[0]]

    def redrawn(self, draw: Callable[[Outline], Outline]) -> Space:
        return Space(self.breaks, tuple(map(draw, self.floors)), self.hair)

    def at_most(self, berth: float) -> Space:
        """Only points that are `berth` from every wall, and nearly all of them."""
        if berth == 0:
            return self
        layers = spans({z + side * berth for z in self.breaks[1:-1] for side in (-1, 1)})
        reach = berth - self.hair
        near = (self.floors_within((low - reach, high + reach)) for low, high in layers)
        floors = (shapely.intersection_all(each) for each in near)
        shrunk = [floor.buffer(-berth, join_style="mitre", mitre_limit=1.5) for floor in floors]
        return stacked(layers, shrunk, self.hair)

    def at_least(self, berth: float) -> Space:
        """All points that are `berth` from every wall, and few others."""
        return self.redrawn(lambda floor: floor.buffer(-berth, quad_segs=1)) if berth else self

    def from_above(self) -> Space:
        """One layer that is free wherever any is."""
        return Space(ALL_HEIGHTS, (shapely.union_all(self.floors),), self.hair)

    def contains(self, points: Floats) -> Flags:
        lifted = lift(points)
        layer = np.searchsorted(self.breaks, lifted[:, 2], side="right") - 1
        floors = np.array(self.loose.floors, dtype=object)[layer.clip(0, len(self.floors) - 1)]
        return np.asarray(shapely.intersects_xy(floors, lifted[:, 0], lifted[:, 1]))

    def holds(self, outline: Outline, span: Span) -> bool:
        """Whether all of an upright prism is free."""
        return all(floor.covers(outline) for floor in self.loose.floors_within(span))

    def clearance(self, points: Floats) -> Floats:
        """How far each point is from the nearest wall; 0 inside one."""
        lifted, least = lift(points), np.full(len(points), np.inf)
        flat, z = shapely.points(lifted[:, :2]), lifted[:, 2]
        for (low, high), floor in self.layers:
            aside = np.where(shapely.intersects(floor, flat), floor.boundary.distance(flat), 0.0)
            least = np.minimum(least, np.hypot(aside, z - z.clip(low, high)))
        return least

    def nearest(self, points: Floats) -> Floats:
        """The nearest free point to each."""
        return np.asarray(_sight().nearest(self.walls, lift(points))[:, : points.shape[1]])

    def hits(self, starts: Floats, ends: Floats) -> Floats:
        """At what share of its way each line from a free start meets a wall; else infinity."""
        return np.asarray(_sight().hits(self.walls, lift(starts), lift(ends)))

    def sees(self, starts: Floats, ends: Floats) -> Flags:
        return self.hits(starts, ends) > 1.0

    def views(self, points: Floats, outline: Floats, span: Span) -> Flags:
        """Whether each point's hull with a free convex prism, of corners (H, 2), is free."""
        return np.asarray(_sight().views(self.walls, lift(points), outline, *span))

    def slide(self, starts: Floats, ends: Floats) -> Floats:
        """Where moves end that walls hold back: as near to `ends` as can be seen from `starts`."""
        shares = self.hits(starts, ends)
        held = np.flatnonzero(shares <= 1.0)
        if not len(held):
            return ends
        starts, moves, ends = starts[held], (ends - starts)[held], ends.copy()
        slid = self.nearest(ends[held])
        allowed = self.sees(starts, slid) & (lengths(slid - starts) <= lengths(moves))
        short = (shares[held] - 2 * self.hair / lengths(moves)).clip(0)
        ends[held] = np.where(allowed[:, None], slid, starts + short[:, None] * moves)
        return ends

    @cached_property
    def loose(self) -> Space:
        """With every wall a hair thinner."""
        loose = self.redrawn(lambda floor: floor.buffer(self.hair, join_style="mitre"))
        shapely.prepare(loose.floors)
        return loose

    @cached_property
    def walls(self) -> Walls:
        """The space as compiled code reads it."""
        rim = [rings_of(floor).edges for floor in self.floors]
        edges = [rings_of(floor).edges for floor in self.loose.floors]
        ends = np.concatenate(edges)
        low = ends.min(axis=(0, 1)) if len(ends) else np.zeros(2)
        extent = np.ptp(ends, axis=(0, 1)) if len(ends) else np.ones(2)
        cell = float(extent.max()) / max(math.isqrt(max(map(len, edges))), 1)
        columns, rows = np.ceil(extent / cell).astype(int).tolist()
        corners = low + cell * np.indices((columns, rows)).reshape(2, -1).T
        squares = shapely.box(*(corners - self.hair).T, *(corners + cell + self.hair).T)
        edge, square = shapely.STRtree(squares).query(shapely.linestrings(ends), "intersects")
        edge_starts = np.cumsum([0, *map(len, edges)])
        square += (np.searchsorted(edge_starts, edge, side="right") - 1) * len(squares)
        order = np.argsort(square, kind="stable")
        cell_starts = np.searchsorted(square[order], np.arange(len(edges) * len(squares) + 1))
        walls: Walls = _sight().Walls(
            np.array(self.breaks),
            np.concatenate(rim).reshape(-1, 4),
            np.cumsum([0, *map(len, rim)]),
            ends.reshape(-1, 4),
            edge_starts,
            edge[order],
            cell_starts,
            *low.tolist(),
            cell,
            columns,
            rows,
            self.hair,
        )
        return walls


def free_space(domain: Shape, obstacles: Sequence[Shape]) -> Space:
    """Obstacles are taken a little larger where they are round, and sealed where they are flat."""
    low, high = domain.bounds
    rounding = float(np.spacing(np.abs(domain.bounds).max()))
    hair = max(_HAIR * float(np.linalg.norm(high - low)), 64 * rounding)
    seal = _SEAL * hair
    bottom, top = (low[2], high[2]) if domain.dimension == 3 else (-1.0, 1.0)
    breaks = set() if domain.convex else heights(domain)
    for obstacle in obstacles:
        own = heights(obstacle)
        breaks |= {z + side * seal for z in own for side in (-1, 1)} if len(own) == 1 else own
    layers = spans(z for z in breaks if bottom + hair < z < top - hair)

    def floor(span: Span) -> Outline:
        within = max(span[0], bottom) + hair / 2, min(span[1], top) - hair / 2
        if domain.convex:
            ground = footprint(domain, ALL_HEIGHTS, sides=_DOMAIN_SIDES)
        else:
            ground = footprint(domain, within, outer=False)
        solid = [_with_area(footprint(obstacle, within), seal) for obstacle in obstacles]
        return _plugged(shapely.multipolygons(polygons_of(ground - shapely.union_all(solid))), seal)

    return stacked(layers, [floor(span) for span in layers], hair)


def stacked(layers: list[Span], floors: list[Outline], hair: float) -> Space:
    """Like layers are joined. A roof is lowered by a hair, so that a robot may rest on it."""
    breaks, kept = [-math.inf], floors[:1]
    for (height, _), floor in zip(layers[1:], floors[1:], strict=True):
        if not floor.equals(kept[-1]):
            breaks.append(height + (-hair if floor.area > kept[-1].area else hair) / 4)
            kept.append(floor)
    return Space((*breaks, math.inf), tuple(kept), hair)


def _with_area(outline: Outline, seal: float) -> Outline:
    parts = shapely.get_parts(shapely.get_parts(outline))
    flat = shapely.area(parts) == 0
    parts[flat] = shapely.buffer(parts[flat], seal, cap_style="square", join_style="mitre")
    return shapely.union_all(parts)


def _plugged(floor: Outline, seal: float) -> Outline:
    """Nobody slips through where two walls meet in a point, as a map's cells do diagonally."""
    if floor is None:
        return shapely.Polygon()
    points, counts = np.unique(rings_of(floor).points, axis=0, return_counts=True)
    pinches = points[counts > 1]
    return floor - shapely.union_all(shapely.box(*(pinches - seal).T, *(pinches + seal).T))


def _sight() -> ModuleType:
    """Imported late, so that reading a scenario does not start the compiler."""
    from ra_core.geometry.rays import sight

    return sight
