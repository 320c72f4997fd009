"""The allocator: `game/state` in, `game/orders` and `game/assignment` out."""

import math
from dataclasses import replace

from ra_core.defence.allocation import Allocator, make_allocator
from ra_core.game import warm_up
from ra_core.scenario.state import Withdrawal, opening_state
from ra_ros.allocations import advertise_allocations
from ra_ros.follower import Follower
from ra_ros.process import run
from ra_ros.ticks import Allocation, Phase, Tick, no_allocation

# A node whose first tick is later than this, in game seconds, has been restarted.
_LATECOMER = 0.5


class AllocatorNode(Follower):
    def __init__(self) -> None:
        super().__init__("allocator")
        self._choice = self.parameter("allocator", "mdea", "mdea, exact, guard, or module:object.")
        self._cadence = self.declare_cadence()
        self._budget = self.parameter(
            "time_budget",
            0.0 if self.lockstep else 0.05,
            "Wall seconds after which exact or guard settles for the best so far; 0 for no limit.",
        )
        self.on_round()
        warm_up(self.scenario)
        if ":" not in self._choice:  # A rehearsal, so that the first tick has nothing left to load.
            self._allocate(opening_state(self.scenario))
        self._publish = advertise_allocations(self)

    def on_round(self) -> None:
        self._allocate: Allocator = make_allocator(
            self._choice, self.scenario, self.margins, self._budget or math.inf
        )
        self._withdrawn: tuple[Withdrawal, ...] = ()
        self._caught_up = False

    def on_tick(self, tick: Tick) -> None:
        if tick.phase is Phase.WAITING:
            self._publish(no_allocation(self.scenario, tick.stamp))
        elif tick.phase is Phase.PLAYING and self._catch_up(tick) and self._cadence.due(tick):
            with self.health.timing("allocation"):
                assignment = self._allocate(tick.state)
            self._withdrawn += assignment.withdrawn
            assignment = replace(assignment, withdrawn=self._withdrawn)
            self._publish(Allocation(tick.stamp, tick.round, assignment))

    def _catch_up(self, tick: Tick) -> bool:
        """Take over what an earlier allocator promised in this round, from the score."""
        if not self._caught_up:
            if score := self.score_of(tick):
                self._allocate.winning = score.allocation.assignment.winning
            elif tick.time > _LATECOMER:
                return False
        self._caught_up = True
        return True


def main() -> None:
    run(AllocatorNode)


if __name__ == "__main__":
    main()
