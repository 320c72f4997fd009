"""Attacks that play on how the defenders respond. Any opening is taken at once."""

import numpy as np

from ra_core.arrays import Flags, Floats, lengths
from ra_core.attacks.basic import Optimal
from ra_core.scenario import Scenario
from ra_core.state import State

# A defender has committed once it has closed this share of its first distance to the attacker.
_COMMITTED = 0.45


class Feint:
    """Each attacker swings wide of its best line, and cuts back once a defender has committed."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self._scenario, self._optimal = scenario, Optimal(scenario)
        self._sides = np.random.default_rng(seed).normal(
            size=(len(scenario.attackers), scenario.dimension)
        )
        self._turned = np.zeros(len(scenario.attackers), bool)
        self._first_gaps: Floats | None = None

    def __call__(self, state: State) -> Floats:
        best, speeds = self._optimal(state), self._scenario.attacker_speeds
        gaps = _gaps(self._scenario, state).min(axis=1, initial=np.inf)
        if self._first_gaps is None:
            self._first_gaps = gaps
        self._turned |= (gaps < (1 - _COMMITTED) * self._first_gaps) | (
            self._optimal.clearances == 0
        )
        ahead = best / speeds[:, None]
        aside = _unit(self._sides - ahead * (self._sides * ahead).sum(axis=1, keepdims=True))
        return np.where(self._turned[:, None], best, _unit(ahead + aside) * speeds[:, None])


class Decoy:
    """The half of the team with the worst chances flees, to keep its pursuers from the others.

    The decoys attack when the others are gone.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._optimal = scenario, Optimal(scenario)
        self._decoys: Flags | None = None

    def __call__(self, state: State) -> Floats:
        best, scenario = self._optimal(state), self._scenario
        clearances, count = self._optimal.clearances, len(state.attackers)
        if self._decoys is None:
            self._decoys = np.argsort(np.argsort(-clearances, kind="stable")) < count // 2
        luring = self._decoys & (clearances > 0)
        if not luring.any() or not (state.active & ~self._decoys).any():
            return best
        pursuers = state.defenders[_gaps(scenario, state).argmin(axis=1)]
        centre = np.mean(scenario.target.bounds, axis=0)
        away = _unit(state.attackers - pursuers) + 0.5 * _unit(state.attackers - centre)
        fleeing = _unit(away) * scenario.attacker_speeds[:, None]
        return np.where(luring[:, None], fleeing, best)


def _gaps(scenario: Scenario, state: State) -> Floats:
    """From each attacker to each available defender's capture region (M, N)."""
    gaps = lengths(state.attackers[:, None] - state.defenders) - scenario.capture_radii
    return np.where(state.available, gaps, np.inf)


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(lengths(vectors), 1e-300)[:, None]
