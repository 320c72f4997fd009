"""How many robots a zone needs, and where they stand."""

from dataclasses import dataclass, replace
from itertools import chain, count, islice
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from ra_core.defence.fence.covers import layouts_of
from ra_core.defence.fence.cuts import narrow_cuts, rim_cut, site_of
from ra_core.defence.fence.survey import distances_to_target
from ra_core.errors import InputError
from ra_core.numerics.arrays import Floats, lengths
from ra_core.placement.bound import lower_bound
from ra_core.placement.sharing import shared
from ra_core.rules.margins import no_margins
from ra_core.rules.robot_margins import robot_margins
from ra_core.scenario import Scenario, require_scenario

__all__ = ["MOST_POSTS", "Placement", "place"]

MOST_POSTS = 500


@dataclass(frozen=True, eq=False)
class Placement:
    """Posts that keep out any number of attackers, at any speed, that start outside.

    Attributes:
        within: Outside is anywhere this many metres from the target, or more.
        posts: (K, n), for robots like the scenario's first defender.
        lower_bound: No fewer posts will do, wherever they stand.
        lines: Where the fence runs, as both ends of each straight piece (L, 2, n).
    """

    scenario: Scenario
    within: float
    posts: Floats
    lower_bound: int
    lines: Floats

    @property
    def gaps(self) -> Floats:
        """The posts (G, n) left empty when the scenario's own defenders take those nearest."""
        ours = self.scenario.starts[: len(self.scenario.defenders)]
        _, taken = linear_sum_assignment(lengths(ours[:, None] - self.posts))
        return np.delete(self.posts, taken, axis=0)

    @property
    def manned(self) -> Scenario:
        """The scenario with a copy of its first defender on each post. Its own names go first."""
        pattern, taken = self.scenario.defenders[0], {each.name for each in self.scenario.robots}
        own = (defender.name for defender in self.scenario.defenders)
        more = (f"d{k}" for k in count(1) if f"d{k}" not in taken)
        names = islice(chain(own, more), len(self.posts))
        places = zip(names, map(tuple, self.posts.tolist()), strict=True)
        team = tuple(replace(pattern, name=name, position=post) for name, post in places)
        return replace(self.scenario, defenders=team)

    def to_dict(self) -> dict[str, Any]:
        """The placement as `ra place --json` prints it."""
        return {
            "posts": self.posts.tolist(),
            "defenders": len(self.posts),
            "lower_bound": self.lower_bound,
            "within": self.within,
            "missing": len(self.gaps),
            "gaps": self.gaps.tolist(),
            "warnings": list(self.scenario.warnings),
        }


def place(scenario: Scenario, within: float | None = None) -> Placement:
    """The fewest posts that are found to keep out whoever starts `within` metres away, or more.

    Args:
        within: In a straight line from the target; the nearest attacker's distance by default.

    Raises:
        InputError: The scenario does not say enough, or no posts will do.
    """
    require_scenario(scenario)
    asked = _checked(scenario, within)
    within = min(asked, 2 * scenario.size)
    alike = replace(scenario, defenders=scenario.defenders[:1])
    bodies = any(robot.model.keep_out for robot in alike.robots)
    site = site_of(alike, robot_margins(alike) if bodies else no_margins(alike))
    radius, pattern = float(site.net(alike.capture_radii)[0]), alike.defenders[0]
    if radius <= 0:
        raise InputError(f"{pattern.name}'s capture radius leaves a post nothing, net of margins")
    if within <= site.clearance:
        raise InputError(f"an attacker {within:.3g} m from the target has arrived already")

    best = None
    for cut in sorted(
        (rim_cut(site), *narrow_cuts(site, within, 2 * radius)), key=lambda c: len(c.corners)
    ):
        most = MOST_POSTS if best is None else 2 * len(best.posts)
        for layout in layouts_of(cut, radius, most)[:1]:
            fewer = shared(layout, radius)
            best = fewer if best is None or len(fewer.posts) < len(best.posts) else best
    if best is None:
        raise InputError(
            f"no fence of up to {MOST_POSTS} robots like {pattern.name} was found: the capture "
            "radius is too small for this target, or the robots cannot stand near enough to it"
        )
    least = lower_bound(site, within, pattern.capture_radius, len(best.posts))
    return Placement(scenario, asked, best.posts, least, best.cut.lines)


def _checked(scenario: Scenario, within: float | None) -> float:
    if not scenario.defenders:
        raise InputError("the first defender is the pattern for all posts, and there is none")
    if not all(shape.compiled or not shape.convex for shape in (scenario.domain, scenario.target)):
        raise InputError("posts cannot be placed round a ConvexSet; use a Polytope")
    if within is not None:
        if not 0 < within < np.inf:
            raise InputError(f"`within` must be a positive number of metres, not {within}")
        return float(within)
    if not scenario.attackers:
        raise InputError("there is no attacker to say where outside begins: give `--within METRES`")
    distances = distances_to_target(scenario)[len(scenario.defenders) :]
    if not distances.min() > 0:
        name = scenario.attackers[distances.argmin()].name
        raise InputError(f"{name} starts in the target: say where outside begins, with `--within`")
    return float(distances.min())
