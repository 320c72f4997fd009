"""All that a launch file starts, as plain data.

`ros2 launch` runs on the system's Python, which cannot even read a scenario. So it hands its
arguments to the executable `plan`, which runs where the nodes do. Importing this module, and
`ask_for_plan`, need the standard library alone.
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import Field, asdict, dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ra_bringup.bundled import scenario_path
from ra_bringup.graph.nodes import NO_RVIZ, GraphOptions, NodeSpec, list_nodes, rviz_arguments
from ra_core.errors import InputError, RunError
from ra_core.numerics.notice import COMPILING, say_compiling
from ra_gazebo.install import GAZEBOS, require_gazebo
from ra_ros.settings import coerce

if TYPE_CHECKING:
    from ra_core.scenario import Scenario

# Under `ros2 launch` the network is set up by the environment, as for any ROS package.
_OPTIONS = [option for option in fields(GraphOptions) if option.name != "network"]
# A launched game is there to be watched.
_DEFAULTS = GraphOptions(speed=1.0)
_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_PLAN_FILE = "plan.json"


@dataclass(frozen=True)
class Plan:
    """What to start for one game.

    Attributes:
        gazebo_ros: The paths of its launch files to include, each with its arguments.
        gazebo_variables: The environment of those.
        rviz: The arguments of `rviz2`; none if it is not to start.
        notes: For the user.
        server_variables: What differs for gzserver alone.
    """

    nodes: list[NodeSpec]
    namespace: str
    params_file: str
    gazebo_ros: dict[str, dict[str, str]]
    gazebo_variables: dict[str, str]
    rviz: list[str]
    notes: list[str]
    server_variables: dict[str, str] = field(default_factory=dict)


def launch_arguments(scenario: str) -> dict[str, tuple[str, str]]:
    """Each one's default and description, for a launch file that plays this scenario by default."""
    return {"scenario": (scenario, "A scenario's path or bundled name.")} | {
        option.name: (str(getattr(_DEFAULTS, option.name)).lower(), option.metadata["description"])
        for option in _OPTIONS
    }


def ask_for_plan(arguments: Mapping[str, str], folder: Path) -> Plan:
    """As `make_plan`, on any Python that sees the built workspace."""
    from ament_index_python.packages import get_package_prefix

    planner = Path(get_package_prefix("ra_bringup"), "lib/ra_bringup/plan")
    command = [str(planner), json.dumps(arguments), str(folder)]
    complaint = ""
    with subprocess.Popen(command, stderr=subprocess.PIPE, errors="replace") as done:
        for line in done.stderr or ():
            if line.strip() == COMPILING:
                say_compiling()
            else:
                complaint += line
    if done.returncode:
        error = InputError if done.returncode == 2 else RunError
        raise error(complaint.strip() or f"{planner} ended with code {done.returncode}")
    sys.stderr.write(complaint)
    plan = json.loads((folder / _PLAN_FILE).read_text())
    return Plan(**plan | {"nodes": [NodeSpec(**node) for node in plan["nodes"]]})


def make_plan(arguments: Mapping[str, str], folder: Path) -> Plan:
    """Check every launch argument, and write what Gazebo and RViz need into the folder.

    Raises:
        InputError: An argument or the scenario cannot be used.
        RunError: The Gazebo that is asked for is not installed.
    """
    from ra_core.scenario import load_scenario

    options = GraphOptions(**{each.name: _parse(each, arguments[each.name]) for each in _OPTIONS})
    path = scenario_path(arguments["scenario"])
    scenario = load_scenario(path)
    includes, variables, socket = _gazebo_ros(scenario, options, folder)
    # A node that cannot start would end the launch, and leave those before it running.
    has_rviz = bool(shutil.which("rviz2"))
    return Plan(
        nodes=list_nodes(path, options, _claim_result_file(options.out), socket),
        namespace=options.namespace,
        params_file=options.params_file,
        gazebo_ros=includes,
        gazebo_variables=variables,
        rviz=rviz_arguments(scenario, options, folder) if options.rviz and has_rviz else [],
        notes=[NO_RVIZ] if options.rviz and not has_rviz else [],
        # It draws nothing. Shown a screen, it would start OGRE, and can hang.
        server_variables={"DISPLAY": ""} if includes else {},
    )


def check_gzserver(command: list[str], code: int) -> None:
    """Raise `RunError` if what has ended is gazebo_ros's gzserver, and it crashed.

    The simulator node cannot see that, and would wait two minutes. With the game, it exits with 0.
    """
    if command[0] == "gzserver" and code:
        raise RunError(f"gzserver ended with code {code}")


def main() -> None:
    """`plan ARGUMENTS FOLDER`: the other end of `ask_for_plan`."""
    if len(sys.argv) != 3:
        sys.exit("This serves the launch files: try `ros2 launch ra_bringup indoor.launch.py`.")
    folder = Path(sys.argv[2])
    try:
        plan = make_plan(json.loads(sys.argv[1]), folder)
    except (InputError, RunError) as error:
        print(error, file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    (folder / _PLAN_FILE).write_text(json.dumps(asdict(plan)))


def _parse(option: Field[Any], text: str) -> Any:
    value = _TRUTH.get(text.lower(), text) if isinstance(option.default, bool) else text
    return coerce(option.name, value, getattr(_DEFAULTS, option.name))


def _claim_result_file(out: str) -> Path | None:
    if not out:
        return None
    file = Path(out, "result.json").resolve()
    try:
        if file.exists():
            raise InputError(f"{out} already holds a run: choose another folder")
        file.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {out}: {error.strerror}") from error
    return file


def _gazebo_ros(
    scenario: Scenario, options: GraphOptions, folder: Path
) -> tuple[dict[str, dict[str, str]], dict[str, str], str]:
    """The includes, their variables, and the socket on which the simulator awaits the plugin.

    All are empty unless the game is in Classic and gazebo_ros is installed. The simulator node
    then starts its Gazebo itself.
    """
    from ament_index_python.packages import PackageNotFoundError, get_package_share_directory

    if options.sim not in GAZEBOS or (gazebo := require_gazebo(options.sim)).name != "classic":
        return {}, {}, ""

    from ra_bringup.gazebo_ros import PARAMETERS
    from ra_gazebo.world import write_world
    from ra_sim.gazebo.programs import SOCKET, environment

    try:
        launch_files = Path(get_package_share_directory("gazebo_ros"), "launch")
    except PackageNotFoundError:
        return {}, {}, ""

    (folder / "gazebo.yaml").write_text(PARAMETERS)
    server = {
        "world": str(write_world(scenario, folder / "game.world")),
        "params_file": str(folder / "gazebo.yaml"),
        "minimal_comms": "true",
        "factory": "false",
        "force_system": "false",
    }
    includes = {str(launch_files / "gzserver.launch.py"): server}
    if options.gui:
        includes[str(launch_files / "gzclient.launch.py")] = {}
    variables = environment(gazebo, folder)
    # conda-forge's gzserver never gets as far as the library path when it looks for a plugin.
    variables["GAZEBO_PLUGIN_PATH"] += f"{os.pathsep}{launch_files.parents[2] / 'lib'}"
    return includes, variables, str(folder / SOCKET)
