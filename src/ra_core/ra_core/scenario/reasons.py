"""Why an attacker can never arrive, in plain words."""

from collections.abc import Iterable

from ra_core.scenario.setting import Setting
from ra_core.scenario.state import Assignment

_MOST_NAMES = 3


def why_stopped(scenario: Setting, assignment: Assignment, attacker: int) -> str | None:
    """What follows the attacker's name, as in "is stopped by d1"; None if it is not promised."""
    if coalition := assignment.winning.get(attacker):
        names = _names(scenario, coalition)
        if coalition[0] not in assignment.gates:
            return f"is stopped by {names}"
        verb = "keeps" if len(coalition) == 1 else "keep"
        return f"is stopped at a gate: {names} {verb} level with it across every way in"
    if (fence := assignment.fence) and attacker in fence.locked_out:
        names = _names(scenario, fence.posts)
        if fence.closed:
            return f"is locked out: the fence of {names} is closed"
        return f"is locked out: the fence of {names} closes before it can get there"
    if attacker in assignment.shut_out:
        return "is shut out: it has no way to the target"
    return None


def _names(scenario: Setting, defenders: Iterable[int]) -> str:
    *others, last = (scenario.defenders[each].name for each in sorted(defenders))
    if len(others) >= _MOST_NAMES:
        return f"{len(others) + 1} defenders"
    return f"{', '.join(others)} and {last}" if others else last
