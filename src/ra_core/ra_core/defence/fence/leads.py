"""How much a winning pair in the open has in hand, so that it may do something else meanwhile."""

import numpy as np

from ra_core.defence.fence.cuts import rim_cut, site_of
from ra_core.numerics.arrays import lengths
from ra_core.rules.margins import Margins
from ra_core.scenario import Scenario
from ra_core.scenario.state import Coalition, State


class Leads:
    """A coalition wins while at each point s of the rim, a member has  γ |a - s| + r > |p - s|."""

    def __init__(self, scenario: Scenario, margins: Margins) -> None:
        self._scenario, self._rim = scenario, rim_cut(site_of(scenario, margins))
        # A tick can cost two steps, and what is left must still earn the promise.
        self._radii = scenario.capture_radii - 3 * margins.steering - 2 * margins.reserve

    def in_hand(self, state: State, attacker: int, coalition: Coalition) -> float:
        """The metres by which it would still win after a tick spent on anything."""
        scenario, rim, team = self._scenario, self._rim, list(coalition)
        ratios = scenario.defender_speeds[team, None] / scenario.attacker_speeds[attacker]
        leads = ratios * (lengths(rim.centres - state.attackers[attacker]) - rim.fineness)
        leads += self._radii[team, None] - lengths(rim.centres - state.defenders[team, None])
        return float(np.min(leads.max(axis=0)) - rim.fineness)
