"""What stands still in a game, ready to draw: the domain, the walls in it, and the target."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ra_core.geometry.arena import Arena
from ra_core.geometry.footprints import ALL_HEIGHTS, Outline, Span, footprint, heights
from ra_core.geometry.maps import Map
from ra_core.geometry.outlines import polygons_of
from ra_core.geometry.regions import Union
from ra_core.geometry.shapes import Shape
from ra_core.numerics.arrays import Floats
from ra_core.numerics.rows import lift
from ra_viz.solids import Solid, hull, solid_of
from ra_viz.stacks import Stack, without_slivers

Body = Solid | Stack

ROUND_SIDES = 128
# Outlines are drawn to within this share of the arena's size.
_DETAIL = 1 / 2000


class Scenery(NamedTuple):
    """In the stage's coordinates.

    Attributes:
        domain: With its holes filled; for a map, the hull.
        ground: The domain's lowest face, which may be a point.
        walls: The obstacles and the domain's holes, as the game has them; None in the open.
        targets: The target, in one piece or several.
    """

    domain: Body
    ground: Body
    walls: Stack | None
    targets: tuple[Body, ...]


def scenery_of(arena: Arena, origin: Floats) -> Scenery:
    def stack(breaks: list[float], draw: Callable[[Span], Outline]) -> Stack:
        layers = []
        for low, high in list(pairwise(breaks)) or [(breaks[0], breaks[0])]:
            inset = min(arena.space.hair, (high - low) / 4)
            outline = shapely.transform(draw((low + inset, high - inset)), lambda p: p - origin[:2])
            drop = lift(origin)[2]
            layers.append(((low - drop, high - drop), outline.simplify(_DETAIL * arena.size)))
        return Stack(tuple(layers))

    def outer(span: Span) -> Outline:
        if arena.domain.convex:
            return footprint(arena.domain, ALL_HEIGHTS, sides=ROUND_SIDES)
        floor = footprint(arena.domain, span, outer=False)
        if isinstance(arena.domain, Map):
            return floor.convex_hull  # Or a shelf that touches the outer wall would go undrawn.
        return shapely.union_all(shapely.polygons(shapely.get_exterior_ring(polygons_of(floor))))

    def blocked(span: Span) -> Outline:
        free = shapely.union_all(arena.space.floors_within(span))
        return without_slivers(outer(span) - free, 10 * arena.space.hair)

    def body(shape: Shape) -> Body:
        if shape.convex:
            return solid_of(shape, origin)
        return stack(_breaks(shape), lambda span: footprint(shape, span, sides=ROUND_SIDES))

    bottom, *_, top = 2 * _breaks(arena.domain)
    domain = body(arena.domain) if arena.domain.convex else stack(_breaks(arena.domain), outer)
    walls = (
        stack(sorted({bottom, *arena.space.breaks[1:-1], top}), blocked) if arena.walled else None
    )
    return Scenery(domain, _ground(domain), walls, tuple(map(body, _pieces(arena.target))))


def _breaks(shape: Shape) -> list[float]:
    """The heights at which its outline changes, from its bottom to its top."""
    if shape.dimension == 2:
        return [0.0]
    return sorted(
        {float(end[2]) for end in shape.bounds} | (set() if shape.convex else heights(shape))
    )


def _ground(domain: Body) -> Body:
    lowest = domain.corners[:, 2].min()
    if isinstance(domain, Stack):
        return domain.cut(lowest)
    return hull(domain.corners[domain.corners[:, 2] == lowest])


def _pieces(target: Shape) -> list[Shape]:
    """A union's members keep their own shapes, but for areas in 2D, which are drawn as one."""
    if not isinstance(target, Union):
        return [target]
    members = [piece for member in target.shapes for piece in _pieces(member)]
    merges = np.array([m.dimension == 2 and footprint(m, ALL_HEIGHTS).area > 0 for m in members])
    areas = tuple(member for member, merged in zip(members, merges, strict=True) if merged)
    others = [member for member, merged in zip(members, merges, strict=True) if not merged]
    return [Union(areas), *others] if len(areas) > 1 else members
