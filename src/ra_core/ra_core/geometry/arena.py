"""Where a game is played: a domain, its obstacles and the target."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ra_core.errors import InputError
from ra_core.geometry.shapes import Box, Shape
from ra_core.numerics.arrays import Flags, Floats

if TYPE_CHECKING:
    from ra_core.geometry.rays.ways import Corners
    from ra_core.geometry.roadmap import Roadmap, Shortcuts
    from ra_core.geometry.space import Space

# A roadmap holds 12 bytes for each pair of corners.
MAX_CORNERS = 4_000


@dataclass(frozen=True)
class Arena:
    """The geometry of a scenario. What takes time is made on first use, and kept."""

    domain: Shape
    obstacles: tuple[Shape, ...]
    target: Shape

    @cached_property
    def walled(self) -> bool:
        """Whether anything can come between two robots."""
        return bool(self.obstacles) or not self.domain.convex

    @cached_property
    def plain(self) -> bool:
        """Whether this is the paper's arena: empty, and convex like its target."""
        return not self.walled and self.target.convex

    @cached_property
    def enclosure(self) -> Shape:
        """A convex shape that holds everyone: the domain if that is one."""
        low, high = self.domain.bounds
        return self.domain if self.domain.convex else Box(tuple(low), tuple(high))

    @cached_property
    def size(self) -> float:
        """The diagonal of the domain's bounding box in metres. Tolerances scale with it."""
        low, high = self.domain.bounds
        return float(np.linalg.norm(high - low)) or 1.0

    @cached_property
    def space(self) -> Space:
        """What the walls leave free, within the `enclosure`."""
        from ra_core.geometry.space import free_space

        return free_space(self.domain, self.obstacles)

    def contains(self, points: Floats, tolerance: float = 0.0) -> Flags:
        """Which points (K, n) are in the domain and in no obstacle."""
        enclosed = self.enclosure.contains(points, tolerance)
        return enclosed & self.space.contains(points) if self.walled else enclosed

    def clearance(self, points: Floats) -> Floats:
        """How far points (K, n) are from the nearest wall; 0 or less beyond one."""
        depths = self.enclosure.depth(points)
        return np.minimum(depths, self.space.clearance(points)) if self.walled else depths

    def heights(self, berth: float) -> tuple[float, float]:
        """The lowest and the highest at which a robot is `berth` from floor and ceiling."""
        if self.domain.dimension == 2:
            return 0.0, 0.0
        low, high = (float(corner[2]) for corner in self.domain.bounds)
        berth = min(berth, (high - low) / 2)
        return low + berth, high - berth

    def room(self, berth: float) -> Space:
        """Where a robot can surely be that keeps `berth` from the walls."""
        return _room(self, berth)

    def roadmap(self, berth: float = 0.0, cornering: float = 0.0) -> Roadmap:
        """Ways within that room, on which a turn costs `cornering` metres a radian."""
        return _roadmap(self, berth, cornering)

    def shortcuts(self, berth: float = 0.0) -> Shortcuts:
        """Distances that no robot beats which keeps `berth` from the walls."""
        return _shortcuts(self, berth)

    def __hash__(self) -> int:
        # A map's vertices are too many to hash at every look-up.
        return hash((self.size, len(self.obstacles)))


@lru_cache(maxsize=8)
def shared(arena: Arena) -> Arena:
    """The first equal arena, so that games which differ in their robots prepare it once."""
    return arena


@lru_cache(maxsize=16)
def _room(arena: Arena, berth: float) -> Space:
    return arena.space.at_most(berth)


@lru_cache(maxsize=8)
def _roadmap(arena: Arena, berth: float, cornering: float) -> Roadmap:
    from ra_core.geometry.corners import corners_of, with_few_corners
    from ra_core.geometry.roadmap import Roadmap

    space = with_few_corners(arena.room(berth), arena.size, grow=False)
    corners = corners_of(space, arena.heights(berth), arena.size, cornering)
    depths = arena.enclosure.depth(corners.points[:, : arena.domain.dimension])
    inside = depths >= berth - space.hair
    corners = type(corners)(*(values[inside] for values in corners))
    return Roadmap(space, _not_too_many(corners), arena.space)


@lru_cache(maxsize=8)
def _shortcuts(arena: Arena, berth: float) -> Shortcuts:
    from ra_core.geometry.corners import corners_of, with_few_corners
    from ra_core.geometry.roadmap import Shortcuts

    ground = arena.space.from_above()
    space = with_few_corners(ground.at_least(berth), arena.size, grow=True)
    corners = corners_of(space, (0.0, 0.0), arena.size, 0.0)
    return Shortcuts(space, _not_too_many(corners), ground)


def _not_too_many(corners: Corners) -> Corners:
    if len(corners.points) > MAX_CORNERS:
        raise InputError(
            f"the walls have {len(corners.points):,} corners even when simplified, and the limit "
            f"is {MAX_CORNERS:,}: clear the map of specks, or crop it"
        )
    return corners
