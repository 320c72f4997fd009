"""Cuts: surfaces that every way from outside to the target crosses, in small convex pieces."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial.distance import cdist

from ra_core.defence.fence.narrows import narrows
from ra_core.geometry.arena import Arena
from ra_core.geometry.corners import corners_of, with_few_corners
from ra_core.geometry.footprints import ALL_HEIGHTS, Outline, footprint, heights
from ra_core.geometry.outlines import polygons_of
from ra_core.geometry.rim import rim_of, widened_target
from ra_core.geometry.roadmap import Shortcuts, Stations
from ra_core.geometry.space import Space
from ra_core.numerics.arrays import Flags, Floats, Indices, lengths
from ra_core.rules.margins import RESOLUTION, Margins
from ra_core.scenario import Scenario

# How far a piece reaches from its centre, in capture radii, by dimension.
_FINENESS = {2: 1 / 32, 3: 1 / 12}
# A round footprint is drawn wider, by less than this share of its extent.
_ROUNDED = 0.003
_MOST_PIECES, _MOST_STEPS = 20_000, 20


class Site(NamedTuple):
    """What cuts and posts depend on, so that games in one arena share them. All in metres.

    Attributes:
        clearance: The target counts as this much wider.
        slimmest: No attacker comes nearer to a wall.
        berth: No post does.
        sway: A defender may be this far from where it is thought to stand.
        radius: The least capture radius.
    """

    arena: Arena
    clearance: float
    slimmest: float
    berth: float
    sway: float
    radius: float

    def net(self, radii: Floats) -> Floats:
        """What a post can be relied on to cover: its defender may be off it, and not know."""
        return radii - 2 * self.sway - 10 * RESOLUTION * self.arena.size


def site_of(scenario: Scenario, margins: Margins) -> Site:
    """Standing still takes a point no margin, for there is nothing that it could be late for."""
    bulk, radii = margins.bulk, scenario.capture_radii
    sway = float(margins.steering.max(initial=0.0)) if bulk.defenders else 0.0
    radius = float(radii[radii > 0].min(initial=scenario.size))
    return Site(scenario.arena, margins.clearance, bulk.slimmest, bulk.defenders, sway, radius)


@dataclass(frozen=True, eq=False)
class Cut:
    """The part of a zone's surface that is in free space.

    Attributes:
        zone: It holds the target.
        corners: Those of each of the F pieces (F, C, n). In 2D pieces follow one another.
        chain_of: In 2D, which unbroken line each piece (F,) is part of.
    """

    site: Site
    zone: Space
    corners: Floats
    chain_of: Indices

    @cached_property
    def centres(self) -> Floats:
        return np.asarray((self.corners.min(axis=1) + self.corners.max(axis=1)) / 2)

    @cached_property
    def fineness(self) -> float:
        """No piece reaches farther from its centre."""
        return float(lengths(self.corners - self.centres[:, None]).max(initial=0.0))

    @cached_property
    def lines(self) -> Floats:
        """Few straight lines (L, 2, n) that show it: in 3D, its outlines at each change."""
        found, dimension = [np.empty((0, 2, 3))], self.corners.shape[2]
        bottom, top = self.site.arena.heights(0.0)
        for (low, high), floor in self.zone.layers:
            if low <= top and high >= bottom and not floor.is_empty:
                free = _free(self.site).floors_within((max(low, bottom), min(high, top)))
                outline = _chains(floor, shapely.union_all(free))
                ends, _ = _segments(shapely.simplify(outline, self.site.radius / 50))
                levels = {max(low, bottom), min(high, top)}
                found += [np.insert(ends, 2, z, axis=2) for z in levels]
        return np.concatenate(found)[..., :dimension]

    def outside(self, points: Floats) -> Flags:
        return ~self.zone.contains(_free(self.site).nearest(points))

    def ways(self, points: Floats) -> Floats:
        """No way from a point (P, n) outside is shorter that first meets the cut in each piece."""
        if self._solid.is_empty and not self.site.arena.walled:
            return np.asarray(cdist(points, self.centres) - self.fineness)
        shortcuts, stations = self._round_the_zone
        return shortcuts.distances(points, stations) - self.fineness

    @cached_property
    def _solid(self) -> Outline:
        """What the zone takes up from floor to ceiling."""
        return shapely.intersection_all(self.zone.floors_within(self.site.arena.heights(0.0)))

    @cached_property
    def _round_the_zone(self) -> tuple[Shortcuts, Stations]:
        arena = self.site.arena
        ground = _free(self.site).from_above().redrawn(lambda floor: floor - self._solid)
        space = with_few_corners(ground, arena.size, grow=True)
        corners = corners_of(space, (0.0, 0.0), arena.size, 0.0)
        shortcuts = Shortcuts(space, corners, arena.space.from_above())
        return shortcuts, shortcuts.stations(self.centres)


@lru_cache(maxsize=8)
def rim_cut(site: Site) -> Cut:
    """The rim of the target itself."""
    arena, levels = site.arena, heights(site.arena.target)
    steps: list[float] = []
    if len(levels) > 2 and arena.target.convex:  # It is round or slanted, and becomes steps.
        low, high = min(levels), max(levels)
        count = min(math.ceil((high - low) / (site.radius * _FINENESS[3])), _MOST_STEPS)
        steps = (low + (high - low) * np.sin(np.linspace(0, math.pi / 2, count)) ** 2).tolist()
    zone = widened_target(arena, max(site.clearance, 10 * arena.space.hair), steps[1:-1])
    return _cut_of(site, zone)


@lru_cache(maxsize=128)
def narrow_cuts(site: Site, within: float, span: float) -> tuple[Cut, ...]:
    """Cuts that use the walls, from floor to ceiling, and enclose nothing beyond `within`.

    Args:
        span: The length that one post covers.
    """
    arena, hair = site.arena, site.arena.space.hair
    across = math.sqrt(max(within**2 - _rise(arena) ** 2, 0.0))
    across -= _ROUNDED * float(np.ptp(arena.target.bounds, axis=0).max())
    floor = arena.space.at_least(site.slimmest).from_above().floors[0]
    near = footprint(arena.target, ALL_HEIGHTS).buffer(across)
    if across <= 0 or (arena.target.convex and floor.contains(near)):
        return ()
    regions = narrows(floor, rim_cut(site).zone.from_above().floors[0], near, span, hair)
    free = _free(site).from_above().floors[0]
    # What a region holds beyond the walls is of no account, so most differ in nothing else.
    apron = free.buffer(5 * hair, join_style="mitre")
    return tuple(
        _upright(site, shapely.normalize(shapely.simplify(each & apron, hair))) for each in regions
    )


@lru_cache(maxsize=32)
def _upright(site: Site, region: Outline) -> Cut:
    zone = shapely.multipolygons(polygons_of(region))
    return _cut_of(site, Space(ALL_HEIGHTS, (zone,), site.arena.space.hair))


def _rise(arena: Arena) -> float:
    """How far above or below the target a point over its footprint can be."""
    if not (levels := heights(arena.target)):
        return 0.0
    bottom, top = arena.heights(0.0)
    prism = len(levels) <= 2
    return max(min(levels) - bottom, top - max(levels), 0.0) if prism else top - bottom


@lru_cache(maxsize=8)
def _free(site: Site) -> Space:
    """Where attackers can be, less a few hairs, so that a line along a wall is no part of a cut."""
    space = site.arena.space
    hairs = 10 * space.hair
    return space.at_least(site.slimmest).redrawn(lambda f: f.buffer(-hairs, join_style="mitre"))


def _cut_of(site: Site, zone: Space) -> Cut:
    arena, free = site.arena, _free(site)
    fineness = site.radius * _FINENESS[arena.domain.dimension]
    if arena.domain.dimension == 2:
        chains = _chains(zone.floors[0], free.floors[0])
        step = max(2 * fineness, shapely.length(chains).sum() / _MOST_PIECES)
        span = 2 * max(float(site.net(np.array(site.radius))), step)
        return Cut(site, zone, *_divided(*_segments(chains), step, span))
    rim = rim_of(zone, free, arena.heights(site.slimmest), fineness)
    counts, by_owner = np.bincount(rim.owners), rim.corners[np.argsort(rim.owners, kind="stable")]
    slots = np.minimum(np.arange(counts.max(initial=1)), counts[:, None] - 1)
    corners = by_owner[(np.cumsum(counts) - counts)[:, None] + slots]
    corners = corners[arena.enclosure.contains(rim.centres, rim.radius)] if len(counts) else corners
    return Cut(site, zone, corners, np.zeros(len(corners), np.int64))


def _chains(region: Outline, floor: Outline) -> Outline:
    """The unbroken lines, as an array, along which the region borders on the floor."""
    parts = shapely.get_parts(shapely.get_parts(region.boundary & floor))
    lines = shapely.multilinestrings(parts[shapely.length(parts) > 0])
    return shapely.get_parts(shapely.line_merge(lines))


def _segments(chains: Outline) -> tuple[Floats, Indices]:
    points, chain = shapely.get_coordinates(chains, return_index=True)
    first = np.flatnonzero(np.diff(chain) == 0)
    return np.stack([points[first], points[first + 1]], axis=1), chain[first]


def _divided(ends: Floats, chain_of: Indices, step: float, span: float) -> tuple[Floats, Indices]:
    """Segments in pieces no longer than `step`, so that equal runs of them each fit a `span`."""
    extents = lengths(ends[:, 1] - ends[:, 0])
    runs = np.maximum(np.ceil(extents / span), 1)
    counts = (runs * np.maximum(np.ceil(extents / runs / step), 1)).astype(np.int64)
    whole = np.repeat(np.arange(len(ends)), counts)
    place = np.arange(len(whole)) - (np.cumsum(counts) - counts)[whole]
    shares = ((place[:, None] + (0, 1)) / counts[whole, None])[..., None]
    return (1 - shares) * ends[whole, :1] + shares * ends[whole, 1:], chain_of[whole]
