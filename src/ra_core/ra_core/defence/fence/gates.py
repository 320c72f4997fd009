"""Gates: a panel too wide for a post, held against one attacker by moving with it.

Shrink the panel towards its post by κ <= γ. A defender that is within  γ |a - s| + e  of the image
of each point s can stay so, and is within  e + (1 - κ) |s - post|  of an attacker that gets to s.
"""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment

from ra_core.defence.fence.layouts import Layout, hulls_free, outer_corners
from ra_core.defence.fence.runs import Runs
from ra_core.geometry.footprints import hull
from ra_core.numerics.arrays import Floats, lengths
from ra_core.numerics.rows import lift
from ra_core.rules.bypass import parked_robots
from ra_core.scenario import Scenario
from ra_core.scenario.duties import Gate
from ra_core.scenario.state import State


def gates_against(
    runs: Runs, layout: Layout, attacker: int, team: Sequence[int]
) -> dict[int, Gate]:
    """A gate at each panel that the attacker has a way to, by its holder; or none at all."""
    arrivals = runs.arrivals(layout.cut)[attacker]
    posts = np.flatnonzero(np.bincount(layout.post_of, np.isfinite(arrivals))).tolist()
    if not 0 < len(posts) <= len(team):
        return {}
    options = []
    for post in posts:
        options.append([_gate(runs, layout, post, defender, attacker) for defender in team])
        if not any(options[-1]):
            return {}
    matched = linear_sum_assignment([[gate is None for gate in row] for row in options])
    held = {team[i]: gate for k, i in zip(*matched, strict=True) if (gate := options[k][i])}
    return held if len(held) == len(posts) else {}


def spare(scenario: Scenario, state: State, gate: Gate, defender: int, attacker: int) -> float:
    """By how many metres the defender is within its shortest leash."""
    ratio = scenario.defender_speeds[defender] / scenario.attacker_speeds[attacker]
    leashes = ratio * lengths(gate.sentinels - state.attackers[attacker]) + gate.slack
    return float((leashes - lengths(gate.stands - state.defenders[defender])).min())


def _gate(runs: Runs, layout: Layout, post: int, defender: int, attacker: int) -> Gate | None:
    """The widest that the defender can take up as it stands, if any."""
    scenario, margins, state = runs.scenario, runs.margins, runs.state
    cut, centre, reach = layout.cut, layout.posts[post], layout.reaches[post]
    ratio = scenario.defender_speeds[defender] / scenario.attacker_speeds[attacker]
    # A defender reacts a step late, so it needs the `steering` margin once more than it keeps.
    needs = margins.steering[defender] + margins.reserve[defender]
    radius = scenario.capture_radii[defender] - margins.steering[defender]
    radius -= (1 + ratio) * cut.fineness + margins.clearance
    least, most = 1 - (radius - needs) / (reach or 1.0), min(ratio, 1.0)
    if radius <= needs or least >= most:
        return None
    here, panel = state.defenders[defender], layout.panels[post]
    for share in np.linspace(most, max(least, 0.0), 4, endpoint=False).tolist():
        # A few of the sentinels rule most gates out.
        for sentinels in panel[:: len(panel) // 16 + 1], panel:
            stands = centre + share * (sentinels - centre)
            gate = Gate(sentinels, stands, radius - (1 - share) * reach)
            if spare(scenario, state, gate, defender, attacker) <= needs:
                break
        else:
            if layout.in_clear_view(here[None])[0, post] and _has_room(runs, layout, gate, here):
                return gate
    return None


def _has_room(runs: Runs, layout: Layout, gate: Gate, here: Floats) -> bool:
    """Whether a body can go straight to every stand, and no other can come to rest in its way."""
    site, state = layout.cut.site, runs.state
    if not site.berth:
        return True
    ground = outer_corners(np.vstack([here, gate.stands]))
    (low, high), levels = site.arena.heights(site.berth), lift(ground)[:, 2]
    parked = shapely.points(parked_robots(state)[:, :2])
    return bool(
        state.active.sum() == 1
        and low <= levels.min() <= levels.max() <= high
        and not shapely.dwithin(hull(ground), parked, runs.margins.bulk.apart).any()
        and hulls_free(site.arena.room(site.berth), ground[None])[0]
    )
