"""The paper's two attacks, and a random one."""

import numpy as np

from ra_core.numerics.arrays import Floats, Indices
from ra_core.rules.margins import RESOLUTION
from ra_core.rules.motion import head_for
from ra_core.scenario import Scenario
from ra_core.scenario.state import NOBODY, State
from ra_core.solver import Programs, blank


class Optimal:
    """Each attacker heads for its waypoint against the whole team.

    One that the team cannot stop arrives, whatever the defenders do.

    Attributes:
        clearances: Each active attacker's (M,) at the last call.
    """

    def __init__(self, scenario: Scenario, reference: bool = False) -> None:
        # Its waypoint may lie exactly at a capture radius, which the referee lets it touch.
        radii = scenario.capture_radii - RESOLUTION * scenario.size / 2
        self._programs = Programs(scenario, radii, reference)
        self._lineup: tuple[bytes, ...] = ()

    def __call__(self, state: State) -> Floats:
        lineup = state.active.tobytes(), state.available.tobytes()
        if lineup != self._lineup:
            self._lineup, self._faced = lineup, np.flatnonzero(state.active)
            self._team = self._feared(state)[None]
            self._goal_of = np.where(state.active, np.cumsum(state.active) - 1, NOBODY)
            self._solutions = blank(len(self._faced))
        self._programs.solve(state, self._faced, self._team, warm=self._solutions)
        speeds = self._programs.scenario.attacker_speeds
        return head_for(self._solutions["waypoint"], self._goal_of, state.attackers, speeds)

    @property
    def clearances(self) -> Floats:
        clearances = np.zeros(len(self._goal_of))
        clearances[self._faced] = self._solutions["clearance"]
        return clearances

    def _feared(self, state: State) -> Indices:
        return np.flatnonzero(state.available)


class Straight(Optimal):
    """Each attacker heads for the nearest point of the target, as if there were no defenders."""

    def _feared(self, state: State) -> Indices:
        return np.empty(0, np.int64)


class Random:
    """Each attacker runs legs of random length, for a random point of the domain or the target."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self._scenario = scenario
        # One stream each, so that an attacker's legs do not depend on the tick rate.
        self._streams = np.random.default_rng(seed).spawn(len(scenario.attackers))
        self._goals = np.zeros((len(scenario.attackers), scenario.dimension))
        self._leg_ends = np.zeros(len(scenario.attackers))

    def __call__(self, state: State) -> Floats:
        scenario, speeds = self._scenario, self._scenario.attacker_speeds
        for attacker in np.flatnonzero(state.time >= self._leg_ends):
            stream = self._streams[attacker]
            shape = scenario.target if stream.random() < 0.6 else scenario.domain
            self._goals[attacker] = shape.project(stream.uniform(*shape.bounds))
            self._leg_ends[attacker] += stream.uniform(0.02, 0.2) * scenario.size / speeds[attacker]
        return head_for(self._goals, np.arange(len(speeds)), state.attackers, speeds)
