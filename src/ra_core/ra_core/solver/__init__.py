"""The safe-reachable-set programs and their solver. docs/solver.md explains the method."""

from ra_core.solver.programs import Programs, project
from ra_core.solver.solution import Solutions, blank

__all__ = ["Programs", "Solutions", "blank", "project", "warm_up"]


def warm_up() -> None:
    """Load, or on first use compile, all that a game runs, so that no tick has to."""
    from ra_core.game import play
    from ra_core.scenario import Robot, Scenario
    from ra_core.shapes import Ball

    defender, attacker = Robot("d", (0.0, 0.2), 1.0, 0.5), Robot("a", (0.0, 0.8), 1.0)
    play(Scenario(Ball((0, 0), 1), Ball((0, 0), 0.1), (defender,), (attacker,)))
