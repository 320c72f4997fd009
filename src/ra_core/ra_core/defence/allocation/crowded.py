"""The paper's verdicts, net of the robots that can come to rest in a defender's way."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ra_core.defence.crowd import Crowd, entrances
from ra_core.defence.walls.cover import smallest_cover
from ra_core.numerics.arrays import NOBODY, Flags, Floats, Indices, lengths
from ra_core.numerics.rows import lift
from ra_core.rules.margins import Margins
from ra_core.scenario.state import Coalition, State
from ra_core.solver import Programs, Solutions


class CrowdedVerdicts:
    """A winner must also, at each place on the rim, lead by more than the crowd can cost it.

    One that does not gets no clearance, and the place where it trails most as its waypoint.
    """

    def __init__(self, programs: Programs, margins: Margins) -> None:
        self._programs, self._scenario = programs, programs.scenario
        self._margin = margins.clearance
        self._places = lift(entrances(self._scenario, margins))
        self._crowd = Crowd(self._scenario, margins, self._places)
        self._state: State | None = None

    @property
    def solved(self) -> int:
        return self._programs.solved

    def solve(self, state: State, faced: Indices, coalitions: Indices) -> Solutions:
        solutions = self._programs.solve(state, faced, coalitions)
        self._look(state)
        for k in np.flatnonzero(solutions["clearance"] > self._margin).tolist():
            attacker, holders = int(faced[k]), solutions["defenders"][k]
            if self._trails_at(attacker, holders) == NOBODY:
                continue
            team = coalitions[k % len(coalitions)]
            if (place := self._trails_at(attacker, team)) == NOBODY:
                if others := self._other_holders(state, attacker, team[team != NOBODY]):
                    holders[:] = others + [NOBODY] * (len(holders) - len(others))
                    continue
                place = self._trails_at(attacker, holders)
            solutions["clearance"][k], solutions["waypoint"][k] = 0.0, self._places[place]
        return solutions

    def cutters(
        self, state: State, losers: Sequence[tuple[int, Coalition]], witnesses: Floats
    ) -> Flags:
        """As for `Programs`, but where a witness is a place on the rim, net of the crowd."""
        self._look(state)
        found = self._programs.cutters(state, losers, witnesses)
        for k, (attacker, _) in enumerate(losers):
            for place in np.flatnonzero((self._places == lift(witnesses[k])).all(axis=1)):
                for defender in np.flatnonzero(found[k]).tolist():
                    found[k, defender] = self._leads(defender, attacker)[place] > 0
        return found

    def _look(self, state: State) -> None:
        if state is not self._state:
            self._state, self._leads = state, cache(self._find_leads)
            self._ways = lengths(lift(state.attackers)[:, None] - self._places)
            self._crowd.look(state, lambda: self._ways)

    def _find_leads(self, defender: int, attacker: int) -> Floats:
        speeds = self._scenario.defender_speeds[defender], self._scenario.attacker_speeds[attacker]
        leads = self._ways[attacker] * speeds[0] / speeds[1] - self._crowd.runs(defender)
        leads += self._programs.radii[defender]
        if not (leads > 0).any():
            return leads
        losses = self._crowd.losses(defender, attacker)
        return np.where(losses > 0, leads - losses - self._margin, leads)

    def _trails_at(self, attacker: int, team: Indices) -> int:
        """The place where even the best of the team is latest; NOBODY if it is late nowhere."""
        best = np.full(len(self._places), -np.inf)
        for member in team[team != NOBODY].tolist():
            best = np.maximum(best, self._leads(member, attacker))
        return int(best.argmin()) if best.min() <= 0 else NOBODY

    def _other_holders(self, state: State, attacker: int, team: Indices) -> list[int]:
        """A few of a team that win both ways, where those who hold the waypoint do not."""
        if len(team) <= self._scenario.dimension:
            return list(team.tolist())
        cover = smallest_cover([self._leads(i, attacker)[None] for i in team.tolist()], 0.0) or []
        members = team[[member for member, _ in cover]]
        verdict = self._programs.solve(state, np.array([attacker]), members[None])
        return sorted(members.tolist()) if verdict["clearance"][0] > self._margin else []
