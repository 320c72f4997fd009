"""Parts of the target's rim that one defender can hold: those with no wall in their hull."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from ra_core.geometry.footprints import Outline, Span, hull
from ra_core.geometry.rim import Rim
from ra_core.geometry.space import Space
from ra_core.numerics.arrays import Flags, Floats, Indices

_MOST_SPLITS = 6


class Prism(NamedTuple):
    """An upright convex prism, which may be flat."""

    outline: Outline
    corners: Floats
    span: Span

    @classmethod
    def around(cls, points: Floats) -> "Prism":
        outline, z = hull(points), points[:, 2]
        return cls(outline, shapely.get_coordinates(outline), (float(z.min()), float(z.max())))

    def project(self, points: Floats) -> Floats:
        gaps = shapely.shortest_line(self.outline, shapely.points(points[:, :2]))
        return np.column_stack([shapely.get_coordinates(gaps)[::2], points[:, 2].clip(*self.span)])


class Sector(NamedTuple):
    """Some pieces of the rim.

    Attributes:
        ground: Where a defender may stand to guard them, clear of the walls by its berth.
        scene: That ground and the pieces themselves, which the defender has to see.
    """

    pieces: Indices
    ground: Prism
    scene: Prism


class Surveyor(NamedTuple):
    """Knows where defenders can stand (`room`) and what they can see (`space`)."""

    room: Space
    space: Space

    def in_view(self, sector: Sector, points: Floats) -> Flags:
        """From which points nothing hides the sector, nor bars the way to any part of it."""
        passable = self.room.views(points, sector.ground.corners, sector.ground.span)
        return passable & self.in_sight(sector, points)

    def in_sight(self, sector: Sector, points: Floats) -> Flags:
        return self.space.views(points, sector.scene.corners, sector.scene.span)

    def sectors(self, rim: Rim, heights: Span) -> list[Sector]:
        """Few sectors. A piece that no defender can stand near is in none."""
        level = np.column_stack([rim.corners[:, :2], rim.corners[:, 2].clip(*heights)])
        stands = self.room.nearest(level)

        def sector_of(pieces: Indices) -> Sector | None:
            own = np.isin(rim.owners, pieces)
            ground = Prism.around(stands[own])
            scene = Prism.around(np.vstack([stands[own], rim.corners[own]]))
            free = self.room.holds(ground.outline, ground.span)
            free = free and self.space.holds(scene.outline, scene.span)
            return Sector(pieces, ground, scene) if free else None

        def halved(pieces: Indices, splits: int) -> Iterator[Sector]:
            if sector := sector_of(pieces):
                yield sector
            elif splits and len(pieces) > 1:
                along = rim.centres[pieces, np.ptp(rim.centres[pieces], axis=0).argmax()]
                lower = along <= (along.min() + along.max()) / 2
                for half in filter(len, (pieces[lower], pieces[~lower])):
                    yield from halved(half, splits - 1)

        found: list[Sector] = []
        for part in halved(np.arange(len(rim.centres)), _MOST_SPLITS) if len(stands) else ():
            for index, other in enumerate(found):
                if joint := sector_of(np.concatenate([other.pieces, part.pieces])):
                    found[index] = joint
                    break
            else:
                found.append(part)
        return found
