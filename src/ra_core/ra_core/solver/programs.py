"""The two safe-reachable-set programs of a scenario, for batches of coalitions."""

import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ra_core.convex.kernels import solve_batch
from ra_core.convex.solution import BY_CVXPY, CAUGHT, UNSOLVED, Solutions, blank
from ra_core.errors import InputError, RunError
from ra_core.geometry.projection import project as project
from ra_core.numerics.arrays import Flags, Floats, Indices, lengths
from ra_core.numerics.rows import lift
from ra_core.scenario import Scenario
from ra_core.scenario.state import NOBODY, Coalition, State
from ra_core.solver.neighbours import Neighbours, swarming
from ra_core.solver.srs import lateness

if TYPE_CHECKING:
    from ra_core.solver.reference import ReferenceSolver

logger = logging.getLogger(__name__)

# Below this many constraints in a batch, handing work to a thread costs more than it saves.
_WORTH_THREADS = 20_000


class Programs:
    """Finds clearances and waypoints.

    If the SRS misses the target, the waypoint is its point nearest the target (the paper's ξ).
    Otherwise it is the point of both that is nearest the attacker (ξ bar).

    Args:
        radii: The capture radii (N,) to reckon with; the scenario's by default.
        reference: Solve by CVXPY, as is done anyway where a shape is a `ConvexSet`.
        entry_points: False spares CVXPY the second program. Where the SRS meets the target,
            its waypoint is then any point of both.
        threads: How many may share a large batch. One leaves the other cores to other nodes.
        wary: The SRS is convex only against defenders as fast as the attacker. A slower one is
            left out, so that a win is sure. If `wary` it counts as equally fast, so that a loss is.

    Attributes:
        solved: How many programs were solved so far.
    """

    def __init__(
        self,
        scenario: Scenario,
        radii: Floats | None = None,
        reference: bool = False,
        threads: int = 1,
        entry_points: bool = True,
        wary: bool = False,
    ) -> None:
        if not scenario.arena.plain:
            raise InputError(
                "the safe-reachable-set programs need an empty convex arena and a convex target; "
                "among walls, ask `ra_core.analyze` or a `Judge`"
            )
        self.scenario = scenario
        self.radii = np.maximum(scenario.capture_radii if radii is None else radii, 0.0)
        self.solved = 0
        self._threads, self._entry_points, self._precise = threads, entry_points, not reference
        self._compiled = scenario.domain.compiled and scenario.target.compiled and not reference
        slowest = scenario.defender_speeds.min(initial=np.inf)
        self._wary, self._outpaced = wary, bool((scenario.attacker_speeds > slowest).any())
        if self._compiled:
            walls = np.concatenate([scenario.target.rows, scenario.domain.rows])
            sizes = len(scenario.target.rows), scenario.size
            self._kernel_at = partial(solve_batch, walls, *sizes, self.radii)
            speeds = np.concatenate([scenario.defender_speeds, scenario.attacker_speeds])
            self._kernel = (
                self._as_fast if self._outpaced and wary else partial(self._kernel_at, speeds)
            )

    def solve(
        self, state: State, faced: Indices, coalitions: Indices, warm: Solutions | None = None
    ) -> Solutions:
        """Solve for each attacker `faced[k]` against `coalitions[k]`.

        Args:
            coalitions: Defenders (K, width) padded with NOBODY, or (1, width) for all alike.
            warm: The answers to these programs a moment ago. They are overwritten.

        Returns:
            K records of `SOLUTION`. An attacker that is caught already can reach nothing, so
            its waypoint is its position.
        """
        self.solved += len(faced)
        one_team = len(coalitions) == 1 and warm is None and self._compiled and not self._outpaced
        if one_team and swarming(len(faced), coalitions.shape[1]) and NOBODY not in coalitions:
            neighbours = Neighbours(self.scenario, state, coalitions[0], self.radii)
            return neighbours.solve(faced, partial(self._solve, state), 1e-9 * self.scenario.size)
        return self._solve(state, faced, coalitions, warm)

    def _solve(
        self, state: State, faced: Indices, coalitions: Indices, warm: Solutions | None = None
    ) -> Solutions:
        solutions = blank(len(faced)) if warm is None else warm
        if self._outpaced and not self._wary:
            fast_enough = np.take_along_axis(self._fast_enough(faced), coalitions, axis=1)
            coalitions = np.where(fast_enough, coalitions, NOBODY)
        if not self._compiled:
            for k, attacker in enumerate(faced):
                self._by_reference(state, attacker, coalitions[k % len(coalitions)], solutions[k])
            return solutions
        threaded = self._threads > 1 and len(faced) * (coalitions.shape[1] + 50) > _WORTH_THREADS
        kernel = self._in_threads if threaded else self._kernel
        if kernel(state.defenders, state.attackers, faced, coalitions, solutions):
            for k in np.flatnonzero(np.isin(solutions["status"], (UNSOLVED, CAUGHT))).tolist():
                self._finish(state, faced[k], coalitions[k % len(coalitions)], solutions[k])
        return solutions

    def cutters(
        self, state: State, losers: Sequence[tuple[int, Coalition]], witnesses: Floats
    ) -> Flags:
        """The defenders (K, N) who keep each loser's attacker from its point (K, n) or (1, n)."""
        faced = np.array([attacker for attacker, _ in losers], np.int64)
        in_time = lateness(self.scenario, state, faced, witnesses, self.radii) < 0
        return in_time & self._fast_enough(faced)

    def _fast_enough(self, faced: Indices) -> Flags:
        return self.scenario.defender_speeds >= self.scenario.attacker_speeds[faced, None]

    def _as_fast(
        self, ours: Floats, theirs: Floats, faced: Indices, coalitions: Indices, out: Solutions
    ) -> int:
        """The kernel, with no defender slower than the attacker that it faces."""
        paces, left = self.scenario.attacker_speeds, 0
        for pace in np.unique(paces[faced]):
            part = paces[faced] == pace
            speeds = np.concatenate([np.maximum(self.scenario.defender_speeds, pace), paces])
            members, answers = coalitions if len(coalitions) == 1 else coalitions[part], out[part]
            left += self._kernel_at(speeds, ours, theirs, faced[part], members, answers)
            out[part] = answers
        return left

    def _in_threads(
        self, ours: Floats, theirs: Floats, faced: Indices, coalitions: Indices, out: Solutions
    ) -> int:
        def solve_part(part: slice) -> int:
            members = coalitions if len(coalitions) == 1 else coalitions[part]
            return self._kernel(ours, theirs, faced[part], members, out[part])

        share = -(-len(faced) // self._threads)
        own, *others = (slice(start, start + share) for start in range(0, len(faced), share))
        with ThreadPoolExecutor(len(others) or 1) as pool:
            running = pool.map(solve_part, others)
            return solve_part(own) + sum(running)

    def _finish(self, state: State, attacker: int, coalition: Indices, solution: Any) -> None:
        if solution["status"] == CAUGHT:
            self._stand_still(state.attackers[attacker], solution)
            return
        if not np.isfinite(state.attackers[attacker]).all():
            raise RunError(f"{self.scenario.attackers[attacker].name} has no finite position")
        logger.warning(
            "The compiled solver did not converge for %s at %s; falling back on CVXPY.",
            self.scenario.attackers[attacker].name,
            state.attackers[attacker].tolist(),
        )
        self._by_reference(state, attacker, coalition, solution)

    def _stand_still(self, position: Floats, solution: Any) -> None:
        goal = self.scenario.target.project(position)
        solution["waypoint"], solution["goal"] = lift(position), lift(goal)
        solution["clearance"], solution["walls"] = lengths(goal - position), -1

    def _by_reference(self, state: State, attacker: int, coalition: Indices, solution: Any) -> None:
        members, position = coalition[coalition != NOBODY], state.attackers[attacker]
        defenders, radii = state.defenders[members], self.radii[members]
        ratios = self.scenario.defender_speeds[members] / self.scenario.attacker_speeds[attacker]
        ratios = np.maximum(ratios, 1.0)
        solution["defenders"], solution["walls"] = NOBODY, -1
        captors = members[lengths(defenders - position) <= radii]
        if len(captors):
            solution["status"], solution["defenders"][0] = CAUGHT, captors[0]
            self._stand_still(position, solution)
            return
        answer = self._reference.solve(position, defenders, ratios, radii, self._entry_points)
        if answer is None:
            # No SRS is known, as for an attacker pushed out of the domain. It is chased where it
            # stands, and nothing is promised.
            solution["status"], solution["clearance"] = UNSOLVED, 0.0
            solution["waypoint"], solution["goal"] = lift(position), np.nan
            return
        clearance, waypoint = answer
        late_by = lengths(waypoint - defenders) - radii - ratios * lengths(waypoint - position)
        binding = np.argsort(late_by)[: self.scenario.dimension]
        binding = binding[late_by[binding] < 1e-5 * self.scenario.size]
        solution["status"], solution["clearance"] = BY_CVXPY, clearance
        solution["waypoint"], solution["goal"] = lift(waypoint), np.nan
        solution["defenders"][: len(binding)] = members[binding]

    @cached_property
    def _reference(self) -> "ReferenceSolver":
        from ra_core.solver.reference import ReferenceSolver

        return ReferenceSolver(self.scenario.domain, self.scenario.target, self._precise)
