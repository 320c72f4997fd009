"""How soon attackers can be at a cut, and how far defenders have to run to cover it."""

from functools import cache, lru_cache

import numpy as np

from ra_core.defence.fence.cuts import Cut
from ra_core.defence.fence.layouts import Layout
from ra_core.geometry.roadmap import Roadmap, Stations
from ra_core.numerics.arrays import Flags, Floats, lengths
from ra_core.rules.bypass import parked_robots
from ra_core.rules.margins import RESOLUTION, Margins
from ra_core.rules.navigation import roadmap_of
from ra_core.scenario import Scenario
from ra_core.scenario.state import State

# Going round a disc that lies across the way costs at most so many of its radii: π - 2.
_DETOUR = 1.15


class Runs:
    """The distances of one state, which layouts share."""

    def __init__(self, scenario: Scenario, margins: Margins, state: State) -> None:
        self.scenario, self.margins, self.state = scenario, margins, state
        self.arrivals = cache(self._arrivals)
        self._rounding = 5 * RESOLUTION * scenario.size
        self._elbow_room = margins.bulk.apart

    def _arrivals(self, cut: Cut) -> Floats:
        """The least seconds until each attacker is at each piece (M, F); -∞ unless outside."""
        state, times = self.state, np.full((len(self.state.active), len(cut.centres)), -np.inf)
        outside = state.active & cut.outside(state.attackers)
        ways = cut.ways(state.attackers[outside]) - cut.site.sway - 10 * self._rounding
        times[outside] = ways / self.scenario.attacker_speeds[outside, None]
        return times

    def to_cover(self, layout: Layout) -> tuple[Floats, Floats]:
        """Each defender's metres to each post (N, K), and on that way until each piece (N, F) is
        covered for good. That is 0 or less if it is already, and infinite if it never will be.
        """
        site, here = layout.cut.site, self.state.defenders
        straight = lengths(layout.posts - here[:, None])
        runs, direct = straight, layout.in_clear_view(here)
        if site.arena.walled:
            roadmap = roadmap_of(self.scenario, self.margins, "defenders")
            runs = np.where(
                straight <= self._rounding, 0.0, roadmap.distances(here, _stations(roadmap, layout))
            )
            direct &= runs <= straight + self._rounding
        radii = self.scenario.capture_radii - site.sway - self._rounding
        spare = radii[:, None] - layout.reaches
        # Out of clear view a panel is known to be seen only from the post.
        left = runs - np.where(direct, spare, self._rounding)
        left[straight <= np.minimum(spare, min(site.sway, site.slimmest / 2))] = 0.0
        if self._elbow_room:
            left = np.where(left > 0, left + self._detours(layout, runs, spare), left)
        left[(site.net(self.scenario.capture_radii)[:, None] < layout.reaches)] = np.inf
        left[~self.state.available] = np.inf
        by_piece = left[:, layout.post_of]
        if not self._elbow_room:
            entries = _entries(here, layout, straight, radii - layout.cut.fineness)
            sooner = (direct & np.isfinite(left))[:, layout.post_of] & (entries < by_piece)
            by_piece = np.where(sooner, entries, by_piece)
        return runs, by_piece

    def undisturbed(self, layout: Layout, runs: Floats) -> Flags:
        """Whether no attacker can park on a defender's way to a post, or on the post (N, K)."""
        if not self._elbow_room:
            return np.ones(runs.shape, bool)
        scenario, site, active = self.scenario, layout.cut.site, self.state.active
        ways = lengths(layout.posts - self.state.attackers[active, None])
        if site.arena.walled:
            shortcuts = site.arena.shortcuts(site.slimmest)
            ways = shortcuts.distances(self.state.attackers[active], _stations(shortcuts, layout))
        ratios = np.minimum(scenario.defender_speeds / scenario.attacker_speeds.max(), 1)
        lead = ratios[:, None] * (ways.min(axis=0, initial=np.inf) - self._elbow_room)
        # From this near, a defender captures whoever comes before it can reach the post.
        near = scenario.capture_radii - self._elbow_room - self.margins.steering
        near = np.maximum(near - self.margins.reserve, site.sway)
        return np.asarray((runs <= near[:, None]) | (runs + self.margins.reserve[:, None] < lead))

    def _detours(self, layout: Layout, runs: Floats, spare: Floats) -> Floats:
        """What robots at rest add to each run (N, K). One on the post makes it endless."""
        state, room = self.state, self._elbow_room
        resting = parked_robots(state)
        to_posts = lengths(layout.posts[:, None] - resting)
        to_resting = lengths(state.defenders[:, None] - resting)[:, None]
        ahead = np.maximum(to_posts, to_resting) < runs[..., None]
        in_the_way = ahead & (to_posts + to_resting < runs[..., None] + 2 * room)
        taken = room - to_posts.min(axis=1, initial=np.inf) > spare
        # The reserve pays for the first.
        return np.where(taken, np.inf, _DETOUR * room * np.maximum(in_the_way.sum(axis=2) - 1, 0))


def _entries(here: Floats, layout: Layout, straight: Floats, radii: Floats) -> Floats:
    """How far along the straight line to its post each piece's centre comes in range (N, F).

    A ball is convex, so it stays in range if it is so from the post. Otherwise this is infinite.
    """
    centres, posts = layout.cut.centres, layout.posts[layout.post_of]
    offsets = centres - here[:, None]
    ahead = np.einsum("nfi,nfi->nf", offsets, posts - here[:, None])
    ahead /= np.maximum(straight[:, layout.post_of], 1e-300)
    outside = lengths(offsets) ** 2 - radii[:, None] ** 2
    entries = np.where(outside <= 0, 0.0, ahead - np.sqrt(np.maximum(ahead**2 - outside, 0.0)))
    return np.where(lengths(centres - posts) <= radii[:, None], entries, np.inf)


@lru_cache(maxsize=256)
def _stations(roadmap: Roadmap, layout: Layout) -> Stations:
    return roadmap.stations(layout.posts)
