"""The safe-reachable-set programs of a scenario. docs/method.md explains them."""

from ra_core.convex.solution import Solutions, blank
from ra_core.moved import forwarding
from ra_core.solver.programs import Programs, project

__all__ = ["Programs", "Solutions", "blank", "project"]

__getattr__ = forwarding(__name__, warm_up="ra_core.game")
