"""How a game ended."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

from ra_core.rules.faults import Fault
from ra_core.scenario import Scenario
from ra_core.scenario.state import Outcome, Withdrawal

# The game time, a robot's name, and another's or "wall" or "ground".
Contact = tuple[float, str, str]


@dataclass(frozen=True)
class Result:
    """The end of a game.

    Attributes:
        outcomes: Captures and arrivals, in time order.
        guaranteed_at_start: How many attackers were promised never to arrive, net of this run's
            margins. Those that start captured count.
        min_separation: The least distance between two robots' centres; infinite with one robot.
        duration: Game seconds.
        faults: Robots that were stopped for not moving as told. With any, the game does not count.
        withdrawn: Promises lost during the game, each with its cause.
        contacts: When each pair of bodies first touched, by a simulator that reports it.
        shut_out: The attackers left in play that walls or a fence keep from the target.
    """

    scenario: Scenario
    outcomes: tuple[Outcome, ...]
    guaranteed_at_start: int
    min_separation: float
    duration: float
    faults: tuple[Fault, ...] = field(default=(), kw_only=True)
    withdrawn: tuple[Withdrawal, ...] = ()
    contacts: tuple[Contact, ...] = ()
    shut_out: tuple[int, ...] = ()

    @property
    def captured(self) -> list[str]:
        return self._names({each.attacker for each in self.outcomes if each.captured})

    @property
    def reached(self) -> list[str]:
        return self._names({each.attacker for each in self.outcomes if not each.captured})

    @property
    def active(self) -> list[str]:
        gone = {each.attacker for each in self.outcomes}
        return self._names(set(range(len(self.scenario.attackers))) - gone)

    @property
    def locked_out(self) -> list[str]:
        """Those of the `active` that can never arrive."""
        return self._names(set(self.shut_out))

    @property
    def promise_kept(self) -> bool:
        """Whether the game counts, and no more arrived than the promise at the start allowed."""
        stopped = len(self.scenario.attackers) - len(self.reached)
        return stopped >= self.guaranteed_at_start and not self.faults

    def to_dict(self) -> dict[str, Any]:
        """The result as `ra run --json` prints it."""
        attackers, defenders = self.scenario.attackers, self.scenario.defenders
        return {
            "captured": self.captured,
            "reached": self.reached,
            "active": self.active,
            "locked_out": self.locked_out,
            "guaranteed_at_start": self.guaranteed_at_start,
            "promise_kept": self.promise_kept,
            "min_separation": self.min_separation if math.isfinite(self.min_separation) else None,
            "duration": self.duration,
            "faults": [asdict(fault) for fault in self.faults],
            "outcomes": [
                {
                    "time": each.time,
                    "attacker": attackers[each.attacker].name,
                    "captured_by": defenders[each.defender].name if each.captured else None,
                }
                for each in self.outcomes
            ],
            "withdrawn": [
                {"time": each.time, "attacker": attackers[each.attacker].name, "cause": each.cause}
                for each in self.withdrawn
            ],
            "contacts": [list(contact) for contact in self.contacts],
            "warnings": list(self.scenario.warnings),
        }

    def _names(self, attackers: set[int]) -> list[str]:
        return [self.scenario.attackers[index].name for index in sorted(attackers)]
