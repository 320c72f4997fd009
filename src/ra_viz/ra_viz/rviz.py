"""An RViz 2 config for any scenario, with the camera fitted to its domain."""

import math
import os
from importlib.resources import files
from pathlib import Path
from string import Template

from ra_core.scenario import Scenario
from ra_viz.files import replacing
from ra_viz.markers import TOPIC, fixed_frame
from ra_viz.stage import Stage

# The camera's pitch and yaw: a map seen from above with y up the screen, or a view from the south.
_VIEWS = {2: (1.5697, 1.5 * math.pi), 3: (0.65, 1.55 * math.pi)}


def write_config(scenario: Scenario, folder: str | os.PathLike[str]) -> Path:
    """Write `game.rviz`. Its topic is relative, so start RViz in the game's namespace."""
    stage, size = Stage(scenario), scenario.size
    x, y, z = (stage.domain.corners.min(axis=0) + stage.domain.corners.max(axis=0)) / 2
    pitch, yaw = _VIEWS[scenario.dimension]
    lengths = {
        "distance": 1.1 * size,
        "near": size / 200,
        "axes": size / 10,
        "x": x,
        "y": y,
        "z": z,
    }
    numbers = {key: f"{value:f}" for key, value in (lengths | {"pitch": pitch, "yaw": yaw}).items()}
    template = Template(files(__package__).joinpath("template.rviz").read_text(encoding="ascii"))
    path = Path(folder, "game.rviz")
    with replacing(path) as draft:
        text = template.substitute(numbers, topic=TOPIC, frame=fixed_frame(stage))
        draft.write_text(text, encoding="ascii")
    return path
