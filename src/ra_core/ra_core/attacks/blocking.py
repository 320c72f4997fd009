"""An attack for robots with bodies: one runs, and the others get in its pursuer's way."""

import numpy as np

from ra_core.attacks.basic import Optimal
from ra_core.geometry.polylines import length_of, points_along
from ra_core.numerics.arrays import Floats, lengths
from ra_core.rules.margins import Margins
from ra_core.rules.navigation import navigator, roadmap_of
from ra_core.rules.world import ideal_margins
from ra_core.scenario import Scenario
from ra_core.scenario.state import NOBODY, State

_SPOTS = 40


class Block:
    """The runner is the attacker that the team stops most narrowly.

    Each other one takes the first spot on the pursuer's way that it can, beside those before it.
    One that could arrive does so as near to that way as it can, and so blocks without being caught.
    """

    def __init__(self, scenario: Scenario, margins: Margins | None = None) -> None:
        margins = margins or ideal_margins(scenario)
        self._scenario, self._optimal = scenario, Optimal(scenario, margins=margins)
        self._head_for = navigator(scenario, margins, "attackers")
        walled = scenario.arena.walled
        self._roadmap = roadmap_of(scenario, margins, "defenders") if walled else None
        self._spacing = 1.5 * margins.bulk.apart
        self._runner, self._goal_of = NOBODY, np.full(len(scenario.attackers), NOBODY)
        self._goals = np.zeros((len(scenario.attackers), scenario.dimension))
        self._until = 0.0

    def __call__(self, state: State) -> Floats:
        best, scenario = self._optimal(state), self._scenario
        if self._runner == NOBODY or not state.active[self._runner]:
            self._deploy(state)
        if self._runner == NOBODY or state.time > self._until:
            return best
        blocking = self._head_for(
            self._goals, self._goal_of, state.attackers, scenario.attacker_speeds
        )
        there = lengths(self._goals - state.attackers) < self._spacing / 10
        blocking[there & ~scenario.target.contains(self._goals, self._spacing / 5)] = 0.0
        return np.where((self._goal_of == NOBODY)[:, None], best, blocking)

    def _deploy(self, state: State) -> None:
        scenario, clearances = self._scenario, self._optimal.clearances
        stopped = np.flatnonzero(state.active & (clearances > 0) & np.isfinite(clearances))
        self._runner, self._goal_of[:] = NOBODY, NOBODY
        if not len(stopped) or not state.available.any():
            return
        self._runner = int(stopped[clearances[stopped].argmin()])
        goal = self._optimal.waypoints[self._runner]
        times = (lengths(state.defenders - goal) - scenario.capture_radii) / (
            scenario.defender_speeds
        )
        pursuer = int(np.where(state.available, times, np.inf).argmin())
        marks, spots = self._way(state.defenders[pursuer], goal)
        passing = marks / scenario.defender_speeds[pursuer]
        self._until = state.time + 2 * passing[-1]
        along = (spots[-1] - spots[0])[:2] / max(float(lengths(spots[-1] - spots[0])), 1e-300)
        aside = np.array([-along[1], along[0], 0.0])[: scenario.dimension] * self._spacing

        others = np.setdiff1d(np.flatnonzero(state.active), self._runner)
        for rank, blocker in enumerate(others.tolist()):
            places = spots + aside * ((rank + 1) // 2) * (-1) ** rank
            if clearances[blocker] == 0:
                entries = scenario.target.project(places)
                place = entries[(lengths(entries - places) + 1e-3 * marks).argmin()]
            else:
                times = lengths(places - state.attackers[blocker])
                late = times / scenario.attacker_speeds[blocker] - passing
                late += self._spacing / scenario.defender_speeds[pursuer]
                place = places[late.clip(0).argmin()]
            self._goals[blocker], self._goal_of[blocker] = place, blocker

    def _way(self, start: Floats, goal: Floats) -> tuple[Floats, Floats]:
        """How far along the pursuer's way each of some spots is, and where."""
        bends = np.array([start, goal])
        if self._roadmap and len(way := self._roadmap.route(start, goal)):
            bends = way[:, : len(start)]
        marks = np.linspace(0, length_of(bends), _SPOTS)
        return marks, points_along(bends, marks)
