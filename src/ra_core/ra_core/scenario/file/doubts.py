"""What is allowed in a scenario, but is more often a mistake than meant."""

import math
from collections.abc import Iterator

import numpy as np

from ra_core.geometry.shapes import Polytope
from ra_core.scenario.file.problem import Problem
from ra_core.scenario.setting import Setting


def doubts(scenario: Setting) -> Iterator[Problem]:
    """At most one of each kind."""
    domain = scenario.domain
    if isinstance(domain, Polytope):
        for index in np.flatnonzero(domain.depth(domain.vertices) > 1e-6 * scenario.size)[:1]:
            cause = (
                f"the vertex {list(domain.vertices[index])} is no corner: a domain is convex, so "
                "the game is played in the hull of the others"
            )
            yield Problem(cause, "domain")
    teams = {"defenders": scenario.defenders, "attackers": scenario.attackers}
    for team, robots in teams.items():
        for place, robot in enumerate(robots):
            if abs(robot.heading) > 2 * math.pi + 0.1:
                cause = f"{robot.heading:g} is more than a full turn; headings are in radians"
                yield Problem(cause, team, place, "heading")
                return
