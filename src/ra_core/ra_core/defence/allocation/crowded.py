"""The paper's verdicts, net of the robots that can come to rest in a defender's way."""

from collections.abc import Sequence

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
            late_at = _trails_at(self._leads(holders[holders != NOBODY], attacker))
            if late_at == NOBODY:
                continue
            team = coalitions[k % len(coalitions)]
            team = team[team != NOBODY]
            leads = self._leads(team, attacker)
            if (place := _trails_at(leads)) == NOBODY:
                if others := self._other_holders(state, attacker, team, leads):
                    holders[:] = others + [NOBODY] * (len(holders) - len(others))
                    continue
                place = late_at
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
                team = np.flatnonzero(found[k])
                found[k, team] = self._leads(team, attacker)[:, place] > 0
        return found

    def _look(self, state: State) -> None:
        if state is not self._state:
            self._state, self._known = state, set[int]()
            self._table = np.empty((len(state.defenders), len(state.attackers), len(self._places)))
            self._ways = lengths(lift(state.attackers)[:, None] - self._places)
            self._crowd.look(state, lambda: self._ways)

    def _leads(self, team: Indices, attacker: int) -> Floats:
        """Each member's lead at each place (T, K), net of the crowd."""
        for member in set(team.tolist()) - self._known:
            self._table[member] = self._find_leads(member)
            self._known.add(member)
        return self._table[team, attacker]

    def _find_leads(self, defender: int) -> Floats:
        ours, theirs = self._scenario.defender_speeds[defender], self._scenario.attacker_speeds
        leads = self._ways * ours / theirs[:, None] - self._crowd.runs()[defender]
        leads += self._programs.radii[defender]
        if not (hopeful := leads.max(axis=1) > 0).any():
            return np.asarray(leads)
        losses = self._crowd.all_losses(defender)
        losses[~hopeful] = 0.0
        return np.asarray(leads - losses - self._margin * (losses > 0))

    def _other_holders(
        self, state: State, attacker: int, team: Indices, leads: Floats
    ) -> list[int]:
        """A few of a team that win both ways, where those who hold the waypoint do not."""
        if len(team) <= self._scenario.dimension:
            return list(team.tolist())
        cover = smallest_cover(leads[:, None], 0.0) or []
        members = team[[member for member, _ in cover]]
        verdict = self._programs.solve(state, np.array([attacker]), members[None])
        return sorted(members.tolist()) if verdict["clearance"][0] > self._margin else []


def _trails_at(leads: Floats) -> int:
    """The place where even the best of a team is latest; NOBODY if it is late nowhere."""
    best = leads.max(axis=0, initial=-np.inf)
    place = int(best.argmin())
    return place if best[place] <= 0 else NOBODY
