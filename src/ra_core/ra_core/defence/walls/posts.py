"""Posts: places with a clear view of a sector, to which a defender can run."""

import numpy as np
import shapely

from ra_core.defence.walls.sectors import Sector, Surveyor
from ra_core.geometry.arena import Arena
from ra_core.geometry.rim import spread
from ra_core.geometry.roadmap import Roadmap
from ra_core.numerics.arrays import Flags, Floats, lengths

# Posts stand on rings at these distances from a sector, in its own widths.
_RINGS = np.array([0, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4])
_AROUND = 32
_BISECTIONS = 10


def posts_for(
    sector: Sector, surveyor: Surveyor, roadmap: Roadmap, arena: Arena, berth: float, most: int
) -> Floats:
    """Up to `most` posts (W, 3): on rings round the sector, where its view ends, and at corners."""

    def usable(points: Floats) -> Flags:
        depths = arena.enclosure.depth(points[:, : arena.domain.dimension])
        reachable = roadmap.space.contains(points) & (depths >= berth - roadmap.space.hair)
        return reachable & surveyor.in_view(sector, points)

    ground = sector.ground
    width = max(float(lengths(np.ptp(ground.corners, axis=0))), arena.size / 20)
    rings = shapely.buffer(ground.outline, width * _RINGS + 10 * arena.space.hair, quad_segs=4)
    shares = (np.arange(_AROUND) + np.arange(len(rings))[:, None] / 2) / _AROUND % 1
    flat = shapely.line_interpolate_point(shapely.boundary(rings)[:, None], shares, normalized=True)
    flat = shapely.get_coordinates([*flat.ravel(), ground.outline.centroid])
    levels = np.unique(np.linspace(*ground.span, 3))
    wanted = np.vstack([np.column_stack([flat, np.full(len(flat), z)]) for z in levels])

    # One without a view is drawn in towards the sector until it has.
    seeing, blind = ground.project(wanted), wanted.copy()
    settled = usable(wanted)
    seeing[settled] = wanted[settled]
    for _ in range(_BISECTIONS):
        middle = (seeing + blind) / 2
        clear = usable(middle)[:, None]
        seeing, blind = np.where(clear, middle, seeing), np.where(clear, blind, middle)

    corners = roadmap.corners.points
    corners = corners[lengths(ground.project(corners) - corners) <= width * _RINGS[-1]]
    posts = np.vstack([seeing, corners])
    posts = posts[usable(posts)]
    return posts[spread(posts, most)[0]] if len(posts) else posts
