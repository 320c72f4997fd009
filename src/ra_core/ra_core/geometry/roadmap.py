"""The planner: shortest ways among walls, on the graph of the corners that see each other."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ra_core.geometry.rays import ways
from ra_core.geometry.rays.ways import Corners
from ra_core.geometry.space import Space
from ra_core.numerics.arrays import Floats, lengths
from ra_core.numerics.rows import lift

_NOWHERE = np.empty((0, 3))


class Stations(NamedTuple):
    """S fixed places, to which distances are quick to find.

    Attributes:
        points: (S, 3) as given.
        entries: (S, 3) the nearest points on the roadmap.
        aside: (S,) how far those are; infinite if a wall lies between.
        onward: (V, S) from each corner to each entry.
    """

    points: Floats
    entries: Floats
    aside: Floats
    onward: Floats


class Roadmap:
    """Ways that can really be taken, and so distances that are never too short.

    In 2D they are the shortest within `space`.

    Args:
        space: Where the ways run.
        real: The true free space, through which a point outside `space` gets to it.
    """

    def __init__(self, space: Space, corners: Corners, real: Space) -> None:
        self.space, self.corners, self._real = space, corners, real
        links = ways.links(space.walls, corners)
        linked = np.nonzero(links < np.inf)
        graph = csr_array((links[linked] + space.hair / 1e6, linked), links.shape)
        self._between: Floats = np.empty((0, 0))
        self._previous: np.ndarray = np.empty((0, 0), np.int32)
        if len(links):
            found = dijkstra(graph, directed=False, return_predecessors=True)
            self._between, self._previous = map(np.ascontiguousarray, found)

    def stations(self, points: Floats) -> Stations:
        entries, aside = self._enter(points)
        onward = ways.lengths_from(self.space.walls, self.corners, entries, self._between, _NOWHERE)
        return Stations(lift(points), entries, aside, np.ascontiguousarray(onward.T))

    def distances(self, points: Floats, stations: Stations) -> Floats:
        """From each of the points (P, n) to each station (P, S); infinite where there is no way."""
        within, aside = self._within(points, stations)
        return within + aside

    def route(self, start: Floats, goal: Floats) -> Floats:
        """The bends (B, 3) of the way from start to goal, both included; none if there is none."""
        graph = self.corners, self._between, self._previous
        return np.asarray(ways.route(self.space.walls, *graph, lift([start, goal])))

    def ahead(self, start: Floats, goal: Floats, distance: float) -> Floats:
        """The point this far along the way to the goal; the start if there is no way."""
        bends = self.route(start, goal)
        if len(bends) and lengths(goal - start) <= lengths(bends[-1] - bends[-2]) + self.space.hair:
            bends = bends[[0, -1]]  # It has left the roadmap for a goal beside it.
        return np.array(ways.along(bends, distance)[: len(start)]) if len(bends) else start

    def _within(self, points: Floats, stations: Stations) -> tuple[Floats, Floats]:
        """The distances between entries, and what entering adds to each."""
        entries, aside = self._enter(points)
        places = stations.onward, stations.entries
        within = ways.lengths_from(self.space.walls, self.corners, entries, *places)
        return within, aside[:, None] + stations.aside

    def _enter(self, points: Floats) -> tuple[Floats, Floats]:
        points = lift(points)
        entries = self.space.nearest(points)
        aside = lengths(entries - points)
        if aside.any():
            aside[(aside > 0) & ~self._real.sees(entries, points)] = np.inf
        return entries, aside


class Shortcuts(Roadmap):
    """Distances that are never too long, on a `space` of one layer that holds all free space."""

    def distances(self, points: Floats, stations: Stations) -> Floats:
        rise = lift(points)[:, 2:] - stations.points[:, 2]
        return np.asarray(np.hypot(self.over_ground(points, stations), rise))

    def over_ground(self, points: Floats, stations: Stations) -> Floats:
        """The same, with heights left out."""
        within, aside = self._within(points, stations)
        straight = lengths(points[:, None, :2] - stations.points[:, :2])
        walled_in = np.isinf(aside)
        return np.maximum(np.where(walled_in, 0.0, within) - aside, straight)

    def _enter(self, points: Floats) -> tuple[Floats, Floats]:
        return super()._enter(points[:, :2])
