"""Allocators that decide once, at the start, and keep that assignment for the whole game."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from ra_core.defence.allocation import make_allocator
from ra_core.defence.allocation.judge import Candidate
from ra_core.defence.allocation.linear import solve_packing
from ra_core.defence.allocation.mdea import with_greedy_spares
from ra_core.errors import InputError
from ra_core.geometry.shapes import Box, Polytope
from ra_core.numerics.arrays import Floats, lengths
from ra_core.rules.margins import Margins
from ra_core.scenario import Scenario
from ra_core.scenario.state import Assignment, State


class _AtStart(ABC):
    _kept: Assignment | None = None

    def __call__(self, state: State) -> Assignment:
        if self._kept is not None:
            return self._kept
        first = self._allocate(state)
        self._kept = replace(first, checks=0)
        return first

    @abstractmethod
    def _allocate(self, state: State) -> Assignment: ...


class MdeaAtStart(_AtStart):
    """MDEA's first assignment. What MDEA captures beyond this, it owes to reallocating."""

    def __init__(self, scenario: Scenario, margins: Margins) -> None:
        self._mdea = make_allocator("mdea", scenario, margins)

    def _allocate(self, state: State) -> Assignment:
        return self._mdea(state)


class AnalyticalBarrier(_AtStart):
    """Yan, Shi and Zhong (arXiv 1904.02789): one exact 0-1 program over all singles and pairs.

    Who wins is decided in closed form, for point capture. Spare defenders are placed as by MDEA.

    Raises:
        InputError: The target is not a segment in 2D, or there are walls.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._segment = scenario, _segment(scenario)

    def _allocate(self, state: State) -> Assignment:
        scenario, team = self._scenario, np.flatnonzero(state.available)
        faced, candidates = np.flatnonzero(state.active).tolist(), []
        for attacker in faced:
            ratios = scenario.defender_speeds[team] / scenario.attacker_speeds[attacker]
            starts = state.attackers[attacker], state.defenders[team]
            for places in _winning_coalitions(*open_stretches(self._segment, *starts, ratios)):
                candidates.append((attacker, tuple(team[places].tolist())))
        winning = dict(self._best(candidates))
        checks = len(faced) * len(team) * (len(team) + 1) // 2
        return Assignment(with_greedy_spares(state, winning), winning, checks)

    def _best(self, candidates: list[Candidate]) -> list[Candidate]:
        values = [self._scenario.priorities[attacker] for attacker, _ in candidates]
        return [candidates[k] for k in solve_packing(candidates, values).chosen]


def open_stretches(
    segment: Floats, attacker: Floats, defenders: Floats, ratios: Floats
) -> tuple[Floats, Floats]:
    """For each defender, the stretch of the segment that the attacker reaches no later.

    At q = start + s (end - start), that is γ²|q - attacker|² - |q - defender|² ≤ 0: a quadratic
    a s² + 2 b s + c in s, with the speed ratio γ ≥ 1.

    Returns:
        The lowest and the highest such s in [0, 1]. Where there is none, low exceeds high.
    """
    start, along = segment[0], segment[1] - segment[0]
    a = (ratios**2 - 1) * (along @ along)
    b = ratios**2 * ((start - attacker) @ along) - (start - defenders) @ along
    c = (ratios * lengths(start - attacker)) ** 2 - lengths(start - defenders) ** 2
    # This form of the roots holds at equal speeds too, where one of them is infinite.
    with np.errstate(divide="ignore", invalid="ignore"):
        half = -(b + np.copysign(np.sqrt(b * b - a * c), b))
        low, high = np.sort([half / a, c / half], axis=0)
    rootless, everywhere = np.isnan(high), (a == 0) & (c <= 0)
    low = np.where(rootless, np.where(everywhere, 0.0, np.inf), low)
    return np.maximum(low, 0.0), np.fmin(high, 1.0)


def _winning_coalitions(low: Floats, high: Floats) -> list[list[int]]:
    """A defender wins if it leaves no stretch open, and a pair if their stretches are apart."""
    alone = low > high
    pairs = (high[:, None] < low) & ~alone[:, None] & ~alone
    return [*np.argwhere(alone).tolist(), *np.sort(np.argwhere(pairs)).tolist()]


def _segment(scenario: Scenario) -> Floats:
    target = scenario.target
    if scenario.arena.walled:
        raise InputError("the analytical barrier assumes straight ways, so no walls or obstacles")
    if scenario.dimension == 2 and isinstance(target, Box) and 0 in np.ptp(target.bounds, axis=0):
        return np.array(target.bounds)
    if scenario.dimension == 2 and isinstance(target, Polytope) and len(target.vertices) == 2:
        return np.array(target.vertices)
    raise InputError("the analytical barrier needs a 2D game whose target is a segment")
