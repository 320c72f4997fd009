"""Attacks that know how the defence allocates, and play on it.

An attacker that a coalition is sure to stop has nothing to lose. What it can still do for its team
is to keep that coalition busy, far from the others. Any opening is taken at once.
"""

import numpy as np

from ra_core.attacks.basic import Optimal
from ra_core.defence.allocation.hilp import hilp
from ra_core.defence.allocation.judge import Judge
from ra_core.numerics.arrays import Flags, Floats, lengths
from ra_core.rules.margins import Margins, no_margins
from ra_core.scenario import Scenario
from ra_core.scenario.state import State

# A defender has committed once it has closed this share of its first gap to the attacker.
_COMMITTED = 0.6


class Feint:
    """Each marked attacker swings wide of its best line, and cuts back when a defender commits."""

    def __init__(self, scenario: Scenario, seed: int, margins: Margins | None = None) -> None:
        self._scenario, self._optimal = scenario, Optimal(scenario, margins=margins)
        self._berth = margins.bulk.attackers if margins else 0.0
        self._sides = np.random.default_rng(seed).normal(size=scenario.starts.shape)[
            len(scenario.defenders) :
        ]
        self._turning_gaps: Floats | None = None

    def __call__(self, state: State) -> Floats:
        best, speeds = self._optimal(state), self._scenario.attacker_speeds[:, None]
        gaps = _gaps(self._scenario, state).min(axis=1, initial=np.inf)
        if self._turning_gaps is None:
            self._turning_gaps = (1 - _COMMITTED) * gaps
            self._given_up_at = state.time + gaps / speeds[:, 0]
            self._feinting = _marked(self._scenario, state)
        self._feinting &= (gaps > self._turning_gaps) & (self._optimal.clearances > 0)
        ahead = best / speeds
        aside = _unit(self._sides - ahead * (self._sides * ahead).sum(axis=1, keepdims=True))
        arena = self._scenario.arena
        if arena.walled and self._feinting.any():  # Behind a wall, no defender may ever commit.
            room = 2 * self._berth + arena.size / 100
            self._feinting &= arena.space.sees(state.attackers, state.attackers + room * aside)
            self._feinting &= state.time < self._given_up_at
        return np.where(self._feinting[:, None], aside * speeds, best)


class Decoy:
    """The marked attackers flee from the target and draw their coalitions off; the rest run in.

    The decoys attack when the runners are gone.
    """

    def __init__(self, scenario: Scenario, margins: Margins | None = None) -> None:
        self._scenario, self._optimal = scenario, Optimal(scenario, margins=margins)
        self._decoys: Flags | None = None

    def __call__(self, state: State) -> Floats:
        best, scenario = self._optimal(state), self._scenario
        if self._decoys is None:
            self._decoys = _marked(scenario, state)
        luring = self._decoys & (self._optimal.clearances > 0)
        if not luring.any() or not (state.active & ~self._decoys).any():
            return best
        pursuers = state.defenders[_gaps(scenario, state).argmin(axis=1)]
        centre = np.mean(scenario.target.bounds, axis=0)
        away = _unit(_unit(state.attackers - pursuers) + 0.3 * _unit(state.attackers - centre))
        return np.where(luring[:, None], away * scenario.attacker_speeds[:, None], best)


def _marked(scenario: Scenario, state: State) -> Flags:
    """The attackers that the paper's allocator would promise to stop."""
    promised = hilp(Judge(scenario, no_margins(scenario)), state)
    return np.isin(np.arange(len(state.attackers)), list(promised))


def _gaps(scenario: Scenario, state: State) -> Floats:
    """From each attacker to each available defender's capture region (M, N)."""
    gaps = lengths(state.attackers[:, None] - state.defenders) - scenario.capture_radii
    return np.where(state.available, gaps, np.inf)


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(lengths(vectors), 1e-300)[:, None]
