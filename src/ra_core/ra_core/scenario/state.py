"""The values that pass between the referee, the allocator and the coordinators.

Robots are named by their index in the scenario's `defenders` or `attackers`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from ra_core.numerics.arrays import NOBODY as NOBODY
from ra_core.numerics.arrays import Flags, Floats, Indices
from ra_core.scenario.duties import Errand, Fence, Gate
from ra_core.scenario.setting import Setting

Coalition = tuple[int, ...]
Pairs = Mapping[int, Coalition]


@dataclass(frozen=True, eq=False)
class State:
    """Where everyone is.

    Attributes:
        time: Game seconds since the start.
        defenders: Positions (N, n).
        attackers: Positions (M, n).
        active: Attackers (M,) that are neither captured nor in the target.
        available: Defenders (N,) that have not dropped out.
    """

    time: float
    defenders: Floats
    attackers: Floats
    active: Flags
    available: Flags


def opening_state(scenario: Setting) -> State:
    """Everyone at their starts and in play, before any referee has looked."""
    ours, theirs = np.split(scenario.starts.copy(), [len(scenario.defenders)])
    return State(0.0, ours, theirs, np.ones(len(theirs), bool), np.ones(len(ours), bool))


@dataclass(frozen=True)
class Outcome:
    """An attacker left the game: captured by `defender`, or in the target if that is NOBODY."""

    time: float
    attacker: int
    defender: int = NOBODY

    @property
    def captured(self) -> bool:
        return self.defender != NOBODY


@dataclass(frozen=True)
class Withdrawal:
    """The promise fell, because `attacker` is no longer sure to be stopped."""

    time: float
    attacker: int
    cause: str

    def describe(self, scenario: Setting) -> str:
        name = scenario.attackers[self.attacker].name
        return f"At {self.time:.2f} s the promise to stop {name} is withdrawn: {self.cause}."


@dataclass(frozen=True, eq=False)
class Assignment:
    """Who faces whom.

    Attributes:
        attacker_of: Each defender's attacker (N,), or NOBODY. Spare defenders are in it too.
        winning: Attacker to the coalition that is sure to stop it.
        checks: How many programs the allocator solved for this assignment.
        withdrawn: What the previous assignment promised and this one cannot.
        upper_bound: No assignment is worth more than this in priorities; None if unknown.
        proved: Whether `winning` is known to be worth as much as any assignment.
        shut_out: The active attackers that can never arrive, though no coalition faces them.
            Walls keep them out, or the `fence`.
        gates: Defender to the gate that it holds, for those of `winning` that hold one.
        errands: Defender to where it keeps goal meanwhile.
    """

    attacker_of: Indices
    winning: Pairs = field(default_factory=dict)
    checks: int = 0
    withdrawn: tuple[Withdrawal, ...] = ()
    upper_bound: float | None = None
    proved: bool = False
    shut_out: tuple[int, ...] = ()
    fence: Fence | None = None
    gates: Mapping[int, Gate] = field(default_factory=dict)
    errands: Mapping[int, Errand] = field(default_factory=dict)

    @property
    def guaranteed(self) -> int:
        """How many active attackers can never arrive: the paper's Γ, and those shut out."""
        return len(self.winning) + len(self.shut_out)

    @property
    def beyond_pairs(self) -> bool:
        """Whether any defender has a post, a gate or an errand."""
        return bool(self.fence or self.gates or self.errands)

    def locked_out(self, active: Flags) -> tuple[int, ...]:
        """Those of the attackers still `active` (M,) that are shut out."""
        return tuple(attacker for attacker in self.shut_out if active[attacker])

    def broken_by(self, outcomes: Iterable[Outcome]) -> list[Withdrawal]:
        """Promises that these outcomes broke before an allocation could withdraw them."""
        promised = {*self.winning, *self.shut_out}
        broken = [o for o in outcomes if not o.captured and o.attacker in promised]
        return [Withdrawal(each.time, each.attacker, "it reached the target") for each in broken]

    def coalition(self, attacker: int) -> Coalition:
        """Every defender that faces `attacker`, spare ones too."""
        return tuple(np.flatnonzero(self.attacker_of == attacker).tolist())


@dataclass(frozen=True, eq=False)
class Decision:
    """What a defence does in one tick.

    Attributes:
        velocities: For the defenders (N, n), in m/s.
        assignment: The assignment in force.
        waypoints: Where each attacker's coalition heads (M, n); NaN if it has none.
        clearances: From each attacker's SRS against its coalition to the target (M,), in metres.
    """

    velocities: Floats
    assignment: Assignment
    waypoints: Floats
    clearances: Floats


@dataclass(frozen=True, eq=False)
class Frame:
    """One tick of a game, as an observer sees it.

    Attributes:
        headings: Every robot's yaw (N + M,), in radians.
        outcomes: All captures and arrivals so far, in time order.
    """

    state: State
    decision: Decision
    headings: Floats
    outcomes: tuple[Outcome, ...]
