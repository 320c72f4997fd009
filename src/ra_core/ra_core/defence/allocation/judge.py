"""Decides which coalitions win, net of a run's margins."""

from collections.abc import Collection, Sequence
from copy import copy
from typing import Protocol

import numpy as np

from ra_core.defence.coalitions import padded
from ra_core.numerics.arrays import Flags, Floats, Indices
from ra_core.rules.margins import Margins
from ra_core.scenario import Scenario
from ra_core.scenario.state import Coalition, Pairs, State, Withdrawal
from ra_core.solver import Programs, Solutions

Candidate = tuple[int, Coalition]


class Verdicts(Protocol):
    """`Programs` in the paper's arena, and `WalledVerdicts` in any other."""

    @property
    def solved(self) -> int: ...

    def solve(self, state: State, faced: Indices, coalitions: Indices) -> Solutions: ...

    def cutters(self, state: State, losers: Sequence[Candidate], witnesses: Floats) -> Flags: ...


class Judge:
    """A coalition wins if its checked clearance exceeds the margin. In doubt it does not.

    Attributes:
        largest_coalition: No winner that is found needs more members.
        uncrowded: In the open, one that ignores robots in the way; None if this one does.
    """

    def __init__(
        self, scenario: Scenario, margins: Margins, reference: bool = False, threads: int = 1
    ) -> None:
        self.scenario = scenario
        keeping = scenario.capture_radii - margins.steering
        self.radii = keeping - margins.reserve
        self.margins = margins
        self._promising: Verdicts
        self._keeping: Verdicts
        self._contest = None
        self._priorities = scenario.priorities.tolist()
        self.uncrowded: Judge | None = None
        if scenario.arena.plain:
            self.largest_coalition = scenario.dimension
            programs = Programs(scenario, self.radii, reference, threads, entry_points=False)
            self._promising = programs
            self._keeping = Programs(scenario, keeping, reference, threads, entry_points=False)
            if margins.bulk.apart:
                from ra_core.defence.allocation.crowded import CrowdedVerdicts

                self.uncrowded = copy(self)
                self._promising = CrowdedVerdicts(programs, margins)
        else:
            from ra_core.defence.walls import verdicts

            self.largest_coalition = verdicts.LARGEST_COALITION
            self._contest = verdicts.Contest(scenario, margins)
            self._promising, self._keeping = verdicts.both(self._contest, margins)

    @property
    def checks(self) -> int:
        """How many programs were solved so far: the paper's check number."""
        return self._promising.solved + self._keeping.solved

    def worth(self, attackers: Collection[int]) -> float:
        return sum(self._priorities[attacker] for attacker in attackers)

    def eligible(self, state: State) -> Indices:
        """The defenders that can earn a promise."""
        return (state.available & (self.radii > 0)).nonzero()[0]

    def shut_out(self, state: State) -> tuple[int, ...]:
        """The active attackers that walls alone keep from the target."""
        if self._contest is None:
            return ()
        self._contest.look(state)
        return tuple(filter(self._contest.shut_out, state.active.nonzero()[0].tolist()))

    def cutters(self, state: State, losers: Sequence[Candidate], witnesses: Floats) -> Flags:
        """For each loser and its waypoint, the defenders (K, N) of whom a winner must hold one."""
        return self._promising.cutters(state, losers, witnesses)

    def against_team(self, state: State, faced: Indices, team: Indices) -> tuple[Flags, Solutions]:
        """Whether one team wins against each of the attackers `faced`."""
        return self.check_rows(state, faced, team[None])

    def check(self, state: State, candidates: Sequence[Candidate]) -> tuple[Flags, Solutions]:
        """Whether each coalition wins against its attacker."""
        return self._check(self._promising, state, candidates)

    def check_rows(self, state: State, faced: Indices, teams: Indices) -> tuple[Flags, Solutions]:
        """Like `check`, for coalitions padded with NOBODY."""
        solutions = self._promising.solve(state, faced, teams)
        return solutions["clearance"] > self.margins.clearance, solutions

    def still_winning(self, state: State, pairs: Pairs) -> dict[int, Coalition]:
        """Those of the pairs promised earlier that still hold, if need be on their reserve."""
        active, available = state.active.tolist(), state.available.tolist()
        left = [
            (attacker, tuple([member for member in coalition if available[member]]))
            for attacker, coalition in pairs.items()
            if active[attacker]
        ]
        left = [pair for pair in left if pair[1]]
        wins, _ = self._check(self._keeping, state, left)
        return dict(pair for pair, won in zip(left, wins.tolist(), strict=True) if won)

    def withdrawals(self, state: State, before: Pairs, now: Pairs) -> tuple[Withdrawal, ...]:
        """What was promised `before` and is lost, unless `now` makes up for all of it."""
        dropped = [j for j in before if j not in now and state.active[j]]
        lost = [Withdrawal(state.time, j, self._cause(state, before[j])) for j in dropped]
        gained = [attacker for attacker in now if attacker not in before]
        made_up = self.worth(gained) >= self.worth(dropped) * (1 - 1e-9)
        return () if made_up and len(gained) >= len(lost) else tuple(lost)

    def _cause(self, state: State, coalition: Coalition) -> str:
        gone = [member for member in coalition if not state.available[member]]
        names = " and ".join(self.scenario.defenders[member].name for member in gone or coalition)
        return f"{names} dropped out" if gone else f"it can no longer be cut off by {names}"

    def _check(
        self, programs: Verdicts, state: State, candidates: Sequence[Candidate]
    ) -> tuple[Flags, Solutions]:
        faced = np.array([attacker for attacker, _ in candidates], np.int64)
        solutions = programs.solve(state, faced, padded([members for _, members in candidates]))
        return solutions["clearance"] > self.margins.clearance, solutions
