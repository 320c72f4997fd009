"""The multiplayer reach-avoid game, without ROS.

Names load on first use, so that importing the package does not start the compiler.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ra_core.analysis import Analysis as Analysis
    from ra_core.analysis import analyze as analyze
    from ra_core.controller import Controller as Controller
    from ra_core.errors import InputError as InputError
    from ra_core.errors import RunError as RunError
    from ra_core.errors import ScenarioError as ScenarioError
    from ra_core.game import play as play
    from ra_core.margins import Margins as Margins
    from ra_core.result import Result as Result
    from ra_core.scenario import Robot as Robot
    from ra_core.scenario import Scenario as Scenario
    from ra_core.scenario_file import load_scenario as load_scenario
    from ra_core.shapes import Ball as Ball
    from ra_core.shapes import Box as Box
    from ra_core.shapes import ConvexSet as ConvexSet
    from ra_core.shapes import Cylinder as Cylinder
    from ra_core.shapes import Ellipsoid as Ellipsoid
    from ra_core.shapes import Intersection as Intersection
    from ra_core.shapes import Polytope as Polytope
    from ra_core.state import Assignment as Assignment
    from ra_core.state import Decision as Decision
    from ra_core.state import Frame as Frame
    from ra_core.state import State as State

_EXPORTS = {
    "analysis": ["Analysis", "analyze"],
    "controller": ["Controller"],
    "errors": ["InputError", "RunError", "ScenarioError"],
    "game": ["play"],
    "margins": ["Margins"],
    "result": ["Result"],
    "scenario": ["Robot", "Scenario"],
    "scenario_file": ["load_scenario"],
    "shapes": ["Ball", "Box", "ConvexSet", "Cylinder", "Ellipsoid", "Intersection", "Polytope"],
    "state": ["Assignment", "Decision", "Frame", "State"],
}
_MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names}

__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
