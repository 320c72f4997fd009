"""Who faces whom: the allocators, by name."""

import math
from typing import Protocol

from ra_core.defence.allocation.audit import Audited
from ra_core.defence.allocation.judge import Judge
from ra_core.defence.allocation.mdea import Mdea
from ra_core.rules.margins import Margins
from ra_core.rules.plugins import Choice, build
from ra_core.scenario import Scenario
from ra_core.scenario.state import Assignment, Pairs, State

__all__ = ["Allocator", "Judge", "allocator_for", "make_allocator"]


class Allocator(Protocol):
    """Assigns coalitions, once per allocation time.

    Attributes:
        winning: The pairs promised so far. Set it to take over a game in progress.
    """

    winning: Pairs

    def __call__(self, state: State) -> Assignment: ...


def make_allocator(
    choice: Choice, scenario: Scenario, margins: Margins, time_budget: float = math.inf
) -> Allocator:
    """`mdea`, `exact`, `guard`, `module:object` or a callable, ready for one game.

    Args:
        time_budget: Seconds after which `exact` and `guard` settle for the best pairs found.

    Raises:
        InputError: There is no such allocator.
    """
    return allocator_for(Judge(scenario, margins), choice, time_budget)


def allocator_for(judge: Judge, choice: Choice, time_budget: float = math.inf) -> Allocator:
    """Like `make_allocator`, on a judge of one's own."""
    if choice == "mdea":
        return Mdea(judge)
    if choice == "exact":
        from ra_core.defence.allocation.exact import Exact

        return Exact(judge, time_budget)
    if choice == "guard":
        from ra_core.defence.allocation.guard import make_guard

        return make_guard(judge, time_budget)
    ours = dict.fromkeys(["mdea", "exact", "guard"])
    theirs = build("allocator", choice, ours, scenario=judge.scenario, margins=judge.margins)
    return Audited(judge, theirs)
