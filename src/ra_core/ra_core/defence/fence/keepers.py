"""Keepers: defenders that wait where attackers will arrive, and meet one after another.

They promise nothing. Each attacker is an appointment at its nearest point of the target, and one
assignment problem chains the appointments into a round for each defender.
"""

from functools import cached_property

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.special import expit, softmax

from ra_core.defence.fence.cuts import Site, rim_cut
from ra_core.defence.fence.layouts import standing_room
from ra_core.geometry.rim import spread
from ra_core.numerics.arrays import NOBODY, Flags, Floats, Indices, lengths
from ra_core.rules.margins import Margins
from ra_core.rules.navigation import roadmap_of
from ra_core.scenario import Scenario
from ra_core.scenario.state import State

# By dimension.
_SPOTS = {2: 96, 3: 384}
# A lead of less than so many capture radii is in doubt.
_DOUBT = 1 / 3
# Where an attacker swerves to, other keepers may help, so its detour counts so many times over.
_HELP = 2.0
# An appointment that is as far off as the domain is wide counts e to the minus this.
_IMPATIENCE = 7.0
# What an attacker counts that gets through if it plays well.
_HOPELESS = 0.3


class Goalmouth:
    """S spots along the rim of the target, with no point of it over `gap` metres from one."""

    def __init__(self, scenario: Scenario, margins: Margins, site: Site) -> None:
        self.scenario, self.margins, self.site, rim = scenario, margins, site, rim_cut(site)
        chosen, nearest = spread(rim.centres, _SPOTS[scenario.dimension])
        self.spots = rim.centres[chosen]
        self.gap = float(lengths(rim.centres - self.spots[nearest]).max()) + rim.fineness
        self.stands = standing_room(site, self.spots)
        self._roadmap = None
        if scenario.arena.walled:
            self._roadmap = roadmap_of(scenario, margins, "defenders")
            self._stations = self._roadmap.stations(self.stands)
        self.between = self.distances(self.stands)

    def distances(self, points: Floats) -> Floats:
        """From each point to each spot (P, S)."""
        if self._roadmap is None:
            return lengths(points[:, None] - self.spots)
        return np.minimum(self._roadmap.distances(points, self._stations), 1e3 * self.scenario.size)


class Outlook:
    """The race to the goalmouth at one moment."""

    def __init__(self, goalmouth: Goalmouth, state: State) -> None:
        self._goalmouth, self._scenario, self._state = goalmouth, goalmouth.scenario, state
        self._runs = goalmouth.distances(state.defenders)
        self._times = goalmouth.distances(state.attackers) / self._scenario.attacker_speeds[:, None]

    @cached_property
    def _leads(self) -> Floats:
        """The metres by which each defender is in time for each attacker at each spot (N, M, S)."""
        scenario = self._scenario
        in_hand = scenario.capture_radii[:, None] - self._runs
        return np.asarray(scenario.defender_speeds[:, None, None] * self._times + in_hand[:, None])

    @cached_property
    def alone(self) -> Floats:
        """Each defender's least lead over each attacker (N, M); -∞ if it is the slower."""
        scenario = self._scenario
        able = scenario.defender_speeds[:, None] >= scenario.attacker_speeds
        able &= self._state.available[:, None] & self._state.active
        return np.where(able, self._leads.min(axis=2), -np.inf)

    @cached_property
    def hopeful(self) -> Flags:
        """The active attackers (M,) for whom some defender is in time at every spot."""
        leads = self._leads[self._state.available].max(axis=0, initial=-np.inf)
        return np.asarray(self._state.active & (leads.min(axis=1) > 0))

    def weakest(self, defender: int, attacker: int, team: list[int]) -> Floats:
        """Where to make for so as to keep a team's lead, and stay near the target."""
        leads, soft = self._leads[team, attacker], self._scenario.capture_radii[defender] / 10
        own = self._leads[defender, attacker]
        weights = softmax((own - 2 * leads.max(axis=0)) / max(soft, self._goalmouth.gap / 2))
        return np.asarray(weights @ self._goalmouth.stands)

    def rounds(self, keepers: Indices, attackers: Indices) -> tuple[Indices, Floats]:
        """Each keeper's first attacker (K,) or NOBODY, and where to make for (K, n)."""
        scenario, mouth, count = self._scenario, self._goalmouth, len(keepers)
        spots, due = self._times[attackers].argmin(axis=1), self._times[attackers].min(axis=1)
        times = self._times[attackers] + _HELP * (self._times[attackers] - due[:, None])
        speeds, radii = scenario.defender_speeds[keepers], scenario.capture_radii[keepers]
        speed, radius = speeds.mean(), max(radii.mean(), mouth.gap)
        leads = speeds[:, None, None] * times + (radii[:, None] - self._runs[keepers])[:, None]
        onward = (speed * times - mouth.between[spots, None]).min(axis=2)
        spare = np.vstack([leads.min(axis=2), onward + radius - speed * due[:, None]]) / radius

        chances = expit(spare / _DOUBT) + np.tanh(spare / 10) / 50
        worth = scenario.priorities[attackers] * np.where(self.hopeful[attackers], 1.0, _HOPELESS)
        gains = chances * worth * np.exp(-_IMPATIENCE * speed * due / scenario.size)
        gains[count:][due <= due[:, None]] = -scenario.priorities.sum()
        np.fill_diagonal(gains[count:], 0.0)  # One that follows itself is left out.
        before, after = linear_sum_assignment(gains, maximize=True)

        faced = np.full(count, NOBODY)
        exposed = self._runs[self._state.available].min(axis=0)
        goals = mouth.stands[(self._runs[keepers] - 2 * exposed).argmin(axis=1)]
        busy, met = before[before < count], after[before < count]
        faced[busy] = attackers[met]
        goals[busy] = softmax(-leads[busy, met] / (radius / 10), axis=1) @ mouth.stands
        return faced, standing_room(mouth.site, goals)
