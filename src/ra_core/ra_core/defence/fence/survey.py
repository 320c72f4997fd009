"""The fences and gates that are worth trying in one game."""

from functools import cache

import numpy as np

from ra_core.defence.fence.covers import far_apart, layouts_of
from ra_core.defence.fence.cuts import Cut, Site, narrow_cuts, rim_cut
from ra_core.defence.fence.layouts import Layout, layout_of
from ra_core.numerics.arrays import Floats, lengths
from ra_core.rules.margins import Margins
from ra_core.scenario import Scenario

_MOST_NARROW_CUTS = 3
# Limits are rounded to this share of the domain, so that games in one arena share their cuts.
_RUNG = 1 / 20
# Keepers do better than pairs while a ring would take no more than about so many such teams.
_SPARSEST = 2


class Survey:
    """Cuts are laid inside the nearest attacker, inside half of them, and round the defenders.

    Attributes:
        fences: The layouts that the team has defenders enough for. It may stand on one already.
        for_keepers: Whether the team is outnumbered, and can cover a good part of the rim.
    """

    def __init__(self, scenario: Scenario, margins: Margins, site: Site) -> None:
        self.site, self._scenario, self._margins = site, scenario, margins
        count = len(scenario.defenders)
        ours, theirs = np.split(distances_to_target(scenario), [count])
        radii = np.unique(
            np.quantile(site.net(scenario.capture_radii), (0, 0.5, 1), method="lower")
        )
        radii = radii[radii > 0].tolist()
        others = np.array([np.median(theirs), ours.max() + scenario.capture_radii.max()])
        rungs = _RUNG * scenario.size * (others // (_RUNG * scenario.size) + (0, 1))
        limits = theirs.min(), *rungs
        narrow = {
            cut.corners.tobytes(): cut
            for within in limits
            for radius in radii[-1:]
            for cut in narrow_cuts(site, float(within), 2 * radius)
            if len(cut.corners)
        }
        cuts = [rim_cut(site), *narrow.values()]
        standing = [layout_of(c, scenario.starts[:count], r) for c in cuts for r in radii[-1:]]
        self._cuts = _shortest(cuts)
        found = [each for c in self._cuts for r in radii for each in layouts_of(c, r, count)]
        self.fences = [each for each in standing if each] + found
        reach, most = 2 * scenario.capture_radii.mean(), _SPARSEST * count
        outnumbered = len(theirs) > count
        self.for_keepers = outnumbered and far_apart(cuts[0].centres, reach, most + 1) <= most
        self.gates = cache(self._gates)

    def _gates(self, pace: float) -> list[Layout]:
        """Layouts with panels as wide as a defender can hold against an attacker of this speed."""
        scenario, margins = self._scenario, self._margins
        ratios = scenario.defender_speeds / pace
        radii = 0.9 * scenario.capture_radii - 2 * margins.steering - margins.reserve
        reaches = np.minimum(radii / np.maximum(1 - ratios, 1e-9), scenario.size)
        # In the open, a defender that is fast enough does better in a pair.
        reaches = reaches[(radii > 0) & ((ratios < 1) | scenario.arena.walled)]
        ends = {float(reaches.min()), float(reaches.max())} if len(reaches) else set()
        count = len(scenario.defenders)
        return [e for c in self._cuts for reach in ends for e in layouts_of(c, reach, count)[:4]]


def distances_to_target(scenario: Scenario) -> Floats:
    """From every robot's start (N + M,), in a straight line."""
    return lengths(scenario.target.project(scenario.starts) - scenario.starts)


def _shortest(cuts: list[Cut]) -> list[Cut]:
    """The rim, which comes first, and the others of least extent. Each needs its own roadmap."""
    rim, *others = cuts
    if not rim.site.arena.walled:
        others = [cut for cut in others if len(cut.corners) < 0.95 * len(rim.corners)]
    return [rim, *sorted(others, key=lambda cut: len(cut.corners))[:_MOST_NARROW_CUTS]]
