"""All that the defence prepares of an arena, before any robot is placed in it."""

from functools import lru_cache

import numpy as np

from ra_core.defence.walls.posts import posts_for
from ra_core.defence.walls.sectors import Surveyor
from ra_core.defence.walls.tunnels import Tunnels
from ra_core.geometry.arena import Arena
from ra_core.geometry.rim import rim_of, spread, widened_target
from ra_core.numerics.arrays import NOBODY, Floats, Indices, lengths
from ra_core.rules.margins import Bulk, Margins
from ra_core.rules.navigation import berth_of
from ra_core.scenario import Scenario

# By dimension.
_PATCHES = {2: 96, 3: 192}
_MOST_POSTS = 256
# What cutting the rim into pieces may cost, as a share of the least capture radius.
_COARSENESS = 1 / 40
# For `Tunnels`, in the distance from the best post to the far end of its sector.
_GRADES = np.array([0.5, 1.0, 2.0])


class Front:
    """The rim of the target as F sentinels in K patches, each patch in one of S sectors.

    Args:
        clearance: The target counts as this much wider.
        berth: How far from walls the defenders plan.
        fineness: How far a point of the rim should be from a sentinel at most.

    Attributes:
        zone: The widened target.
        sentinels: (F, 3) the middles of the rim's pieces, patch after patch.
        fineness: As it came out.
        stands: (F, 3) the nearest point of its sector's ground to each.
        starts: (K,) where each patch's sentinels begin, and `patch_of` (F,) the reverse.
        centres: (K, 3) of balls that hold the patches, and their `radii` (K,).
        sector_of: (K,) each patch's sector, or NOBODY.
        offsets: (K,) how far stands lie from their sentinels in that sector, at most.
        posts: The W posts as stations, and `post_sector` (W,) whose they are.
        farthest: (W, K) from each post to each patch's farthest stand; infinite in other sectors.
    """

    def __init__(
        self, arena: Arena, clearance: float, berth: float, bulk: Bulk, fineness: float
    ) -> None:
        self.zone = widened_target(arena, max(clearance, 10 * arena.space.hair))
        free = arena.space.at_least(bulk.slimmest)
        rim = rim_of(self.zone, free, arena.heights(bulk.slimmest), fineness)
        self.fineness = rim.radius
        self.surveyor = Surveyor(arena.room(berth), arena.space)
        self.sectors = self.surveyor.sectors(rim, arena.heights(berth))
        self.roadmap = arena.roadmap(berth, bulk.cornering)

        sector_of, stands = np.full(len(rim.centres), NOBODY), rim.centres.copy()
        for index, sector in enumerate(self.sectors):
            sector_of[sector.pieces] = index
            stands[sector.pieces] = sector.ground.project(rim.centres[sector.pieces])
        self._gather(rim.centres, stands, sector_of, arena)
        self._place_posts(arena, berth)
        reach = self.farthest[np.isfinite(self.farthest)].max(initial=0.0)
        reach += self.radii.max(initial=0.0) + arena.size / 100
        widest = self.farthest.max(axis=1, where=np.isfinite(self.farthest), initial=0.0)
        grades = widest.min(initial=reach) * _GRADES + self.radii.max(initial=0.0)
        shortcuts = arena.shortcuts(bulk.slimmest)
        self.tunnels = Tunnels(shortcuts, self.centres, reach, arena.size, grades)

    def least_by_patch(self, values: Floats) -> Floats:
        """From values (..., F) to (..., K)."""
        return (
            np.asarray(np.minimum.reduceat(values, self.starts, axis=-1))
            if len(self.starts)
            else values
        )

    def _gather(self, sentinels: Floats, stands: Floats, sector_of: Indices, arena: Arena) -> None:
        chosen = patch_of = np.empty(0, np.int64)
        if len(sentinels):
            apart = np.column_stack([sentinels, 10 * arena.size * sector_of])
            chosen, patch_of = spread(apart, _PATCHES[arena.domain.dimension])
        order = np.argsort(patch_of, kind="stable")
        self.sentinels, self.stands, self.patch_of = (
            sentinels[order],
            stands[order],
            patch_of[order],
        )
        self.starts = np.searchsorted(self.patch_of, np.arange(len(chosen)))
        self.centres, self.sector_of = sentinels[chosen], sector_of[chosen]
        spans = lengths(self.sentinels - self.centres[self.patch_of])
        self.radii = self.fineness - self.least_by_patch(-spans)
        offsets = -self.least_by_patch(-lengths(self.stands - self.sentinels))
        mates = self.sector_of[:, None] == self.sector_of
        self.offsets = (mates * offsets).max(axis=1, initial=0.0)

    def _place_posts(self, arena: Arena, berth: float) -> None:
        most = _MOST_POSTS // min(len(self.sectors) or 1, 8)
        each = [posts_for(s, self.surveyor, self.roadmap, arena, berth, most) for s in self.sectors]
        points = np.vstack([np.empty((0, 3)), *each])
        self.posts = self.roadmap.stations(points)
        self.post_sector = np.repeat(np.arange(len(each)), [len(posts) for posts in each])
        farthest = [-self.least_by_patch(-lengths(self.stands - post)) for post in points]
        own = self.post_sector[:, None] == self.sector_of
        self.farthest = np.where(own, np.reshape(farthest, own.shape), np.inf)


def front_of(scenario: Scenario, margins: Margins) -> Front:
    """It is kept for other games in the same arena with the same kinds of robot."""
    fastest = scenario.defender_speeds.max(initial=0.0) / scenario.attacker_speeds.min(
        initial=np.inf
    )
    least = scenario.capture_radii.min(initial=scenario.size / 10)
    berth = berth_of(scenario, margins, "defenders")
    fineness = float(_COARSENESS * least / (1 + fastest))
    return _kept(scenario.arena, margins.clearance, berth, margins.bulk, fineness)


_kept = lru_cache(maxsize=8)(Front)
