"""Single programs: the compiled solver against CVXPY, and against Clarabel without CVXPY."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import clarabel
import cvxpy as cp
import numpy as np
from scipy.sparse import csc_array

from ra_core import Frame, Scenario, State, analyze, play
from ra_core.numerics.arrays import Floats, Indices
from ra_core.solver import Programs, blank
from ra_core.solver.reference import ReferenceSolver
from ra_lab.bench.comparison import Comparison, require_agreement, timed
from ra_lab.families import FAMILIES, random_scenario

_ATTACKERS = 60
_METRES = 1e-5


class Batch(NamedTuple):
    """Attackers of one scenario, each against its nearest one, two or three defenders."""

    scenario: Scenario
    faced: Indices
    coalitions: Indices


def compare_cold(quick: bool) -> Iterator[Comparison]:
    """Over all four of the paper's targets; one call from Python each, unless batched."""
    ours = batched = by_cvxpy = by_clarabel = 0.0
    for family in FAMILIES:
        scenario = random_scenario(family, 10, 6 if quick else _ATTACKERS, seed=0)
        state = analyze(scenario).state
        batch = _nearest_coalitions(scenario, state)
        seconds, clearances = _one_by_one(Programs(scenario), state, batch)
        ours += seconds / len(FAMILIES)
        seconds, _ = timed(partial(Programs(scenario).solve, state, batch.faced, batch.coalitions))
        batched += seconds / len(batch.faced) / len(FAMILIES)
        seconds, expected = _one_by_one(_cvxpy(scenario), state, batch)
        by_cvxpy += seconds / len(FAMILIES)
        seconds, direct = _by_clarabel(state, batch)
        by_clarabel += seconds / len(FAMILIES)
        require_agreement(_close(clearances, expected) and _close(clearances, direct), family)
    work = "one program, up to 3 defenders, cold"
    yield Comparison(work, "CVXPY", ours, by_cvxpy, 300)
    yield Comparison(work, "Clarabel called directly", ours, by_clarabel, 20)
    yield Comparison(f"{work}, batched", "Clarabel called directly", batched, by_clarabel, 20)


def compare_warm(quick: bool) -> Iterator[Comparison]:
    """The first ticks of a 50 v 50 game, with one call a tick."""
    scenario = random_scenario("face", *((5, 5) if quick else (50, 50)), seed=0)
    frames: list[Frame] = []
    play(scenario, observe=frames.append)
    states = [frame.state for frame in frames[:100]]
    _, faced, coalitions = _nearest_coalitions(scenario, states[0])

    def along(programs: Programs, ticks: list[State]) -> list[Floats]:
        warm = blank(len(faced))
        return [programs.solve(s, faced, coalitions, warm)["clearance"].copy() for s in ticks]

    compiled, reference, sample = Programs(scenario), _cvxpy(scenario), states[::20]
    ours, clearances = timed(lambda: along(compiled, states))
    theirs, expected = timed(lambda: along(reference, sample), repeats=2)
    work = "one program along a game, warm and batched"
    require_agreement(_close(np.array(clearances[::20]), np.array(expected)), work)
    each = ours / len(states) / len(faced), theirs / len(sample) / len(faced)
    yield Comparison(work, "CVXPY", *each, 1000)


def _cvxpy(scenario: Scenario) -> Programs:
    # CVXPY is spared the second program, which the compiled solver answers as well.
    return Programs(scenario, reference=True, entry_points=False)


def _nearest_coalitions(scenario: Scenario, state: State) -> Batch:
    faced = np.flatnonzero(state.active)
    distances = np.linalg.norm(state.attackers[faced, None] - state.defenders, axis=2)
    nearest = distances.argsort(axis=1)[:, :3]
    return Batch(scenario, faced, np.where(np.arange(3) <= faced[:, None] % 3, nearest, -1))


def _one_by_one(programs: Programs, state: State, batch: Batch) -> tuple[float, Floats]:
    calls = list(zip(batch.faced[:, None], batch.coalitions[:, None], strict=True))
    seconds, solutions = timed(lambda: [programs.solve(state, *call) for call in calls])
    return seconds / len(calls), np.concatenate(solutions)["clearance"]


def _by_clarabel(state: State, batch: Batch) -> tuple[float, Floats]:
    """Only `update` and `solve` are timed: not building the matrices, nor the solver's set-up."""
    scenario, settings = batch.scenario, clarabel.DefaultSettings()
    settings.verbose = False
    reference = ReferenceSolver(scenario.domain, scenario.target)
    seconds, clearances = [], []
    for attacker, coalition in zip(batch.faced, batch.coalitions, strict=True):
        members = coalition[coalition >= 0]
        team = state.defenders[members], np.ones(len(members)), scenario.capture_radii[members]
        problem = reference.pose(state.attackers[attacker], *team).separation
        data = problem.get_problem_data(cp.CLARABEL)[0]
        cones = [
            clarabel.ZeroConeT(data["dims"].zero),
            clarabel.NonnegativeConeT(data["dims"].nonneg),
        ]
        cones += map(clarabel.SecondOrderConeT, data["dims"].soc)
        linear = csc_array((len(data["c"]), len(data["c"])))
        solver = clarabel.DefaultSolver(linear, data["c"], data["A"], data["b"], cones, settings)
        best, solution = timed(
            partial(_solve_anew, solver, data["A"].data.tolist(), data["b"].tolist()), 1
        )
        seconds.append(best)
        clearances.append(solution.obj_val * reference.unit)
    return float(np.mean(seconds)), np.array(clearances)


def _solve_anew(solver: Any, entries: list[float], bounds: list[float]) -> Any:
    solver.update(A=entries, b=bounds)
    return solver.solve()


def _close(ours: Floats, theirs: Floats) -> bool:
    return bool(np.abs(ours - theirs).max() <= _METRES)
