"""The paper's two attacks, and a random one."""

from typing import TYPE_CHECKING

import numpy as np

from ra_core.numerics.arrays import Floats, Indices
from ra_core.rules.bypass import Bypass, parked_robots
from ra_core.rules.margins import RESOLUTION, Margins
from ra_core.rules.navigation import berth_of, navigator, roadmap_of
from ra_core.rules.world import ideal_margins
from ra_core.scenario import Scenario
from ra_core.scenario.state import NOBODY, State
from ra_core.solver import Programs, blank

if TYPE_CHECKING:
    from ra_core.solver.race import Race

# Among walls an attacker chooses its way anew after this many look-aheads.
_RETHINK = 2


class Optimal:
    """Each attacker heads for its waypoint against the whole team.

    One that the team cannot stop arrives, whatever the defenders do.

    Attributes:
        clearances: Each active attacker's (M,) at the last call, and its `waypoints` (M, n).
    """

    def __init__(
        self, scenario: Scenario, reference: bool = False, margins: Margins | None = None
    ) -> None:
        margins = margins or ideal_margins(scenario)
        self._programs = _waypoint_finder(scenario, margins, reference)
        self._head_for = navigator(scenario, margins, "attackers")
        # In the open, the safety filter finds the way round a parked robot by itself.
        hemmed_in = scenario.arena.walled and margins.bulk.attackers
        self._bypass = Bypass(scenario, margins, "attackers") if hemmed_in else None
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
        goals = self._solutions["waypoint"]
        velocities = self._head_for(goals, self._goal_of, state.attackers, speeds)
        if self._bypass and len(parked := parked_robots(state)):
            for attacker, goal in zip(self._faced.tolist(), goals, strict=True):
                aside = self._bypass.velocity(state, attacker, goal[: parked.shape[1]], 0.0, parked)
                velocities[attacker] = velocities[attacker] if aside is None else aside
        return velocities

    @property
    def clearances(self) -> Floats:
        clearances = np.zeros(len(self._goal_of))
        clearances[self._faced] = self._solutions["clearance"]
        return clearances

    @property
    def waypoints(self) -> Floats:
        dimension = self._programs.scenario.dimension
        waypoints = np.full((len(self._goal_of), dimension), np.nan)
        waypoints[self._faced] = self._solutions["waypoint"][:, :dimension]
        return waypoints

    def _feared(self, state: State) -> Indices:
        return np.flatnonzero(state.available)


class Straight(Optimal):
    """Each attacker heads for the nearest point of the target, as if there were no defenders."""

    def _feared(self, state: State) -> Indices:
        return np.empty(0, np.int64)


class Random:
    """Each attacker runs legs of random length, for a random point of the domain or the target."""

    def __init__(self, scenario: Scenario, seed: int, margins: Margins | None = None) -> None:
        self._scenario = scenario
        self._head_for = navigator(scenario, margins or ideal_margins(scenario), "attackers")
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
        return self._head_for(self._goals, np.arange(len(speeds)), state.attackers, speeds)


def _waypoint_finder(scenario: Scenario, margins: Margins, reference: bool) -> "Programs | Race":
    if scenario.arena.plain:
        # A waypoint may lie exactly at a capture radius, which the referee lets an attacker touch.
        radii = scenario.capture_radii - RESOLUTION * scenario.size / 2
        return Programs(scenario, radii, reference, wary=True)
    from ra_core.solver.race import Race

    theirs, ours = (roadmap_of(scenario, margins, team) for team in ("attackers", "defenders"))
    # A body that is held off a wall gets no nearer to the aims there.
    spare = 1.5 * (berth_of(scenario, margins, "attackers") - margins.bulk.attackers)
    reach = margins.arrival + spare if margins.bulk.attackers else np.inf
    return Race(scenario, theirs, ours, _RETHINK * margins.look_ahead, reach)
