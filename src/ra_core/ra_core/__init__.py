"""The multiplayer reach-avoid game, without ROS.

Names load on first use, so that importing the package does not start the compiler.
"""

import sys
from typing import TYPE_CHECKING

from ra_core.moved import OldPaths, forwarding

if TYPE_CHECKING:
    from ra_core.analysis import Analysis as Analysis
    from ra_core.analysis import analyze as analyze
    from ra_core.defence.controller import Controller as Controller
    from ra_core.errors import InputError as InputError
    from ra_core.errors import RunError as RunError
    from ra_core.errors import ScenarioError as ScenarioError
    from ra_core.game import play as play
    from ra_core.geometry.maps import Map as Map
    from ra_core.geometry.regions import Polygon as Polygon
    from ra_core.geometry.regions import Union as Union
    from ra_core.geometry.shapes import Ball as Ball
    from ra_core.geometry.shapes import Box as Box
    from ra_core.geometry.shapes import ConvexSet as ConvexSet
    from ra_core.geometry.shapes import Cylinder as Cylinder
    from ra_core.geometry.shapes import Ellipsoid as Ellipsoid
    from ra_core.geometry.shapes import Intersection as Intersection
    from ra_core.geometry.shapes import Polytope as Polytope
    from ra_core.placement import Placement as Placement
    from ra_core.placement import place as place
    from ra_core.rules.margins import Margins as Margins
    from ra_core.rules.result import Result as Result
    from ra_core.scenario import Robot as Robot
    from ra_core.scenario import Scenario as Scenario
    from ra_core.scenario import load_scenario as load_scenario
    from ra_core.scenario.state import Assignment as Assignment
    from ra_core.scenario.state import Decision as Decision
    from ra_core.scenario.state import Frame as Frame
    from ra_core.scenario.state import State as State

_EXPORTS = {
    "analysis": ["Analysis", "analyze"],
    "defence.controller": ["Controller"],
    "errors": ["InputError", "RunError", "ScenarioError"],
    "game": ["play"],
    "placement": ["Placement", "place"],
    "rules.margins": ["Margins"],
    "rules.result": ["Result"],
    "geometry.maps": ["Map"],
    "geometry.regions": ["Polygon", "Union"],
    "scenario": ["Robot", "Scenario", "load_scenario"],
    "geometry.shapes": [
        "Ball",
        "Box",
        "ConvexSet",
        "Cylinder",
        "Ellipsoid",
        "Intersection",
        "Polytope",
    ],
    "scenario.state": ["Assignment", "Decision", "Frame", "State"],
}
_MODULE_OF = {name: f"{__name__}.{module}" for module, names in _EXPORTS.items() for name in names}

__all__ = sorted(_MODULE_OF)

__getattr__ = forwarding(__name__, **_MODULE_OF)

sys.meta_path.insert(0, OldPaths())


def __dir__() -> list[str]:
    return __all__
