"""What a promise rests on, and how much of it is still owed."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ra_core.defence.fence.manning import Manning
from ra_core.numerics.arrays import lengths
from ra_core.rules.margins import Margins
from ra_core.scenario import Scenario
from ra_core.scenario.duties import Gate
from ra_core.scenario.state import Pairs, State

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Pledge:
    """Pairs, some of them at gates, and perhaps a fence. No defender is in two."""

    pairs: Pairs = field(default_factory=dict)
    gates: Mapping[int, Gate] = field(default_factory=dict)
    manning: Manning | None = None

    @property
    def locked(self) -> tuple[int, ...]:
        return self.manning.locked if self.manning else ()

    @property
    def attackers(self) -> set[int]:
        return {*self.pairs, *self.locked}

    @property
    def posted(self) -> list[int]:
        return self.manning.holders.tolist() if self.manning else []

    @property
    def defenders(self) -> set[int]:
        return {*self.posted, *(member for team in self.pairs.values() for member in team)}


class Amount(NamedTuple):
    """So many attackers, with this sum of priorities. A promise is of both."""

    number: int
    worth: float

    def covers(self, other: "Amount") -> bool:
        return self.number >= other.number and self.worth >= other.worth * (1 - _ROUNDING)

    def beats(self, other: "Amount") -> bool:
        return self.covers(other) and not other.covers(self)


def amount_of(scenario: Scenario, attackers: Collection[int]) -> Amount:
    return Amount(len(attackers), float(scenario.priorities[list(attackers)].sum()))


def still_owed(
    scenario: Scenario, margins: Margins, promised: set[int], before: State, now: State
) -> Amount:
    """What was promised, less the attackers captured since.

    A state does not say how an attacker left. It was captured if it cannot have been to the target.
    """
    gone = np.flatnonzero(before.active & ~now.active)
    unpromised = np.setdiff1d(gone, list(promised))
    if len(unpromised):
        ends = np.array([before.attackers[unpromised], now.attackers[unpromised]])
        by_the_target = lengths(scenario.target.project(ends) - ends).sum(axis=0)
        travel = scenario.attacker_speeds[unpromised] * (now.time - before.time)
        unpromised = unpromised[by_the_target > travel + 2 * margins.clearance]
    left = amount_of(scenario, promised.difference(gone.tolist()))
    paid = amount_of(scenario, unpromised.tolist())
    return Amount(max(left.number - paid.number, 0), max(left.worth - paid.worth, 0.0))
