"""The allocation's integer program and its linear relaxation, on OR-Tools."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ortools.linear_solver import linear_solver_pb2, pywraplp

from ra_core.defence.allocation.judge import Candidate
from ra_core.errors import RunError


class Packing(NamedTuple):
    """The indices of the chosen candidates, and whether no choice is worth more."""

    chosen: list[int]
    optimal: bool


class Relaxation(NamedTuple):
    """Each candidate's share, and the dual price of each attacker and defender that has one."""

    shares: list[float]
    attacker_prices: dict[int, float]
    defender_prices: dict[int, float]


class PackingProgram:
    """Maximise the value of the candidates chosen, with each robot in at most one."""

    def __init__(self, whole: bool) -> None:
        self._solver = pywraplp.Solver.CreateSolver("SCIP" if whole else "GLOP")
        self._whole = whole
        self._objective = self._solver.Objective()
        self._objective.SetMaximization()
        self._rows: dict[tuple[bool, int], Any] = {}

    def add(self, candidate: Candidate, value: float) -> None:
        attacker, coalition = candidate
        choice = self._solver.BoolVar("") if self._whole else self._solver.NumVar(0, math.inf, "")
        self._objective.SetCoefficient(choice, value)
        for robot in [(True, attacker), *[(False, defender) for defender in coalition]]:
            if robot not in self._rows:
                self._rows[robot] = self._solver.Constraint(-math.inf, 1)
            self._rows[robot].SetCoefficient(choice, 1)

    def relax(self) -> Relaxation:
        if self._solver.Solve() != pywraplp.Solver.OPTIMAL:
            raise RunError("OR-Tools could not solve the allocation's linear program")
        response = self._response()
        prices = list(zip(self._rows, response.dual_value, strict=True))
        return Relaxation(
            list(response.variable_value),
            {robot: max(price, 0.0) for (attacks, robot), price in prices if attacks},
            {robot: max(price, 0.0) for (attacks, robot), price in prices if not attacks},
        )

    def solve(self, seconds: float) -> Packing:
        if seconds < math.inf:
            self._solver.SetTimeLimit(max(1, int(1000 * seconds)))
        exactly = pywraplp.MPSolverParameters()
        exactly.SetDoubleParam(exactly.RELATIVE_MIP_GAP, 0.0)
        status = self._solver.Solve(exactly)
        if status not in (pywraplp.Solver.OPTIMAL, pywraplp.Solver.FEASIBLE):
            return Packing([], optimal=False)
        return Packing(_ones(self._response().variable_value), status == pywraplp.Solver.OPTIMAL)

    def _response(self) -> Any:
        response = linear_solver_pb2.MPSolutionResponse()
        self._solver.FillSolutionResponseProto(response)
        return response


def solve_packing(
    candidates: Sequence[Candidate], values: Sequence[float], seconds: float = math.inf
) -> Packing:
    """The best choice found in time. The relaxation is tried first, as it is often whole."""

    def program(whole: bool) -> PackingProgram:
        built = PackingProgram(whole)
        for candidate, value in zip(candidates, values, strict=True):
            built.add(candidate, value)
        return built

    shares = program(whole=False).relax().shares
    if all(min(share, 1 - share) < 1e-9 for share in shares):
        return Packing(_ones(shares), optimal=True)
    return program(whole=True).solve(seconds)


def _ones(shares: Sequence[float]) -> list[int]:
    return [index for index, share in enumerate(shares) if share > 0.5]
