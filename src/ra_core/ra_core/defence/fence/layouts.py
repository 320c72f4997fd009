"""Layouts: posts that cover a cut between them, each its own panel of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from ra_core.defence.fence.cuts import Cut, Site
from ra_core.geometry.footprints import hull
from ra_core.geometry.rim import spread
from ra_core.geometry.space import Space
from ra_core.numerics.arrays import Flags, Floats, Indices, lengths
from ra_core.numerics.rows import lift

# A panel is timed in so many patches, each by its worst piece.
_PATCHES = 8


@dataclass(frozen=True, eq=False)
class Layout:
    """K posts (K, n), and which of them sees and covers each piece (F,) of the cut."""

    cut: Cut
    posts: Floats
    post_of: Indices

    @cached_property
    def reaches(self) -> Floats:
        """From each post (K,) to the far end of its panel."""
        reaches = np.zeros(len(self.posts))
        each = lengths(self.cut.corners - self.posts[self.post_of, None]).max(axis=1)
        np.maximum.at(reaches, self.post_of, each)
        return reaches

    @cached_property
    def patches(self) -> tuple[Indices, Indices, Indices]:
        """The pieces by patch, where each patch begins among those, and each panel's patches."""
        patch_of = self.post_of * _PATCHES
        for post in range(len(self.posts)):
            own = self.post_of == post
            patch_of[own] += spread(self.cut.centres[own], _PATCHES)[1]
        order = np.argsort(patch_of, kind="stable")
        names, starts = np.unique(patch_of[order], return_index=True)
        return order, starts, np.searchsorted(names, np.arange(len(self.posts)) * _PATCHES)

    @cached_property
    def panels(self) -> list[Floats]:
        """The centres of each post's pieces."""
        return [self.cut.centres[self.post_of == post] for post in range(len(self.posts))]

    def in_clear_view(self, points: Floats) -> Flags:
        """Whether each point's hull with each post and its panel is free (P, K)."""
        clear = np.ones((len(points), len(self.posts)), bool)
        if self.cut.site.arena.walled:
            for post, rim in enumerate(self._hulls):
                sets = np.concatenate([points[:, None], np.tile(rim, (len(points), 1, 1))], axis=1)
                clear[:, post] = hulls_free(self.cut.site.arena.space, sets)
        return clear

    @cached_property
    def _hulls(self) -> list[Floats]:
        corners = (self.cut.corners[self.post_of == post] for post in range(len(self.posts)))
        pairs = zip(self.posts, corners, strict=True)
        return [outer_corners(np.vstack([post, own.reshape(-1, len(post))])) for post, own in pairs]


def layout_of(cut: Cut, posts: Floats, radius: float) -> Layout | None:
    """Each piece goes to the nearest post that covers it, and posts left idle are dropped.

    None if a piece is left open, or if bodies on the posts would be in each other's way.
    """
    pieces, holders, reaches = coverage(cut, posts, radius)
    order = np.lexsort((reaches, pieces))
    covered, nearest = np.unique(pieces[order], return_index=True)
    if len(covered) < len(cut.corners):
        return None
    used, post_of = np.unique(holders[order[nearest]], return_inverse=True)
    if cut.site.berth and KDTree(posts[used]).query_pairs(2 * cut.site.berth):
        return None
    return Layout(cut, posts[used], post_of)


def coverage(cut: Cut, posts: Floats, radius: float) -> tuple[Indices, Indices, Floats]:
    """All pairs of a piece and a post that has the whole of it in sight and range, and how far."""
    near = KDTree(cut.centres).sparse_distance_matrix(KDTree(posts), radius, output_type="ndarray")
    pieces, holders = near["i"], near["j"]
    reaches = lengths(cut.corners[pieces] - posts[holders, None]).max(axis=1)
    kept = reaches <= radius
    kept[kept] = in_sight(cut.site, posts[holders[kept]], cut.corners[pieces[kept]])
    return pieces[kept], holders[kept], reaches[kept]


def in_sight(site: Site, posts: Floats, corners: Floats) -> Flags:
    """Whether each post (K, n) sees all of its piece (K, C, n), however it sways."""
    if not site.arena.walled:
        return np.ones(len(posts), bool)
    space = site.arena.room(min(site.sway, site.slimmest / 2))
    return hulls_free(space, np.concatenate([posts[:, None], corners], axis=1))


def hulls_free(space: Space, sets: Floats) -> Flags:
    """Whether the upright prism round each set of points (K, C, n) is free."""
    free = np.ones(len(sets), bool)
    if len(sets):
        hulls = shapely.convex_hull(shapely.linestrings(sets[..., :2]))
        levels = sets[..., 2] if sets.shape[2] == 3 else np.zeros((len(sets), 1))
        for (low, high), floor in space.loose.layers:
            met = free & (levels.max(axis=1) >= low) & (levels.min(axis=1) < high)
            free[met] = shapely.covers(floor, hulls[met])
    return free


def outer_corners(points: Floats) -> Floats:
    """Few points (C, n) with the same upright prism round them as these."""
    ring = lift(shapely.get_coordinates(hull(points)))
    levels = lift(points)[:, 2]
    both = np.vstack([ring + np.array([0, 0, z]) for z in (levels.min(), levels.max())])
    return both[:, : points.shape[1]]


def standing_room(site: Site, points: Floats) -> Floats:
    """The nearest places (K, n) at which a defender can stand."""
    arena, points = site.arena, points.copy()
    if points.shape[1] == 3:
        points[:, 2] = points[:, 2].clip(*arena.heights(site.berth))
    if arena.walled or site.berth:
        points = arena.room(site.berth).nearest(points)
    beyond = ~arena.enclosure.contains(points)
    if beyond.any():
        points[beyond] = arena.enclosure.project(points[beyond])
    return points
