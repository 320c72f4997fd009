"""When a game is over though attackers are left: all are locked out, and they only wait."""

import math

import numpy as np

from ra_core.numerics.arrays import lengths
from ra_core.scenario import Scenario
from ra_core.scenario.state import Assignment, State

# Attackers are looked at this often in the time that the slowest takes to cross the domain.
_LOOKS_PER_CROSSING = 10
# One that has made good less than this share of its possible travel between two looks waits.
_WAITING = 0.2


class Standoff:
    """Watches the attackers that are left once none of them has a way to the target."""

    def __init__(self, scenario: Scenario) -> None:
        self._speeds = scenario.attacker_speeds
        self._crossing = scenario.size / float(self._speeds.min(initial=np.inf))
        self._since = math.inf
        self._seen: State | None = None

    def reached(self, state: State, assignment: Assignment) -> bool:
        """Whether they stand about, or have roamed for as long as a crossing takes."""
        if not assignment.shut_out or not _all_locked_out(state, assignment):
            self._seen = None
            return False
        if self._seen is None:
            self._since, self._seen = state.time, state
        elapsed = state.time - self._seen.time
        if elapsed < self._crossing / _LOOKS_PER_CROSSING:
            return False
        moved = lengths(state.attackers - self._seen.attackers) > _WAITING * elapsed * self._speeds
        self._seen = state
        return not moved.any() or state.time - self._since >= self._crossing


def _all_locked_out(state: State, assignment: Assignment) -> bool:
    closed = assignment.fence is None or assignment.fence.closed
    return closed and len(assignment.locked_out(state.active)) == state.active.sum()
