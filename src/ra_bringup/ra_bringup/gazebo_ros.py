"""Starting Gazebo from a launch file through gazebo_ros, where that is installed.

gazebo_ros then offers /pause_physics, /unpause_physics, /reset_simulation and /reset_world, and
is the one publisher of /clock. The robots still obey our plugin alone.
"""

import shutil
import tempfile
from pathlib import Path
from typing import Any

from ra_core.scenario import Scenario

# gazebo_ros publishes /clock at 10 Hz unless told otherwise, and refuses a rate that is an integer.
PARAMETERS = "/**:\n  ros__parameters:\n    publish_rate: 100.0\n"


def gazebo_ros_actions(scenario: Scenario, gui: bool) -> tuple[list[Any], Path] | None:
    """The launch actions that start the scenario's world, or None without gazebo_ros.

    Returns:
        The actions, and the socket on which the simulator node is to await the plugin. Given
        that socket, the node starts no gzserver and publishes no /clock.
    """
    from ament_index_python.packages import PackageNotFoundError, get_package_share_directory
    from launch.actions import (
        GroupAction,
        IncludeLaunchDescription,
        RegisterEventHandler,
        SetEnvironmentVariable,
    )
    from launch.event_handlers import OnShutdown
    from launch.launch_description_sources import PythonLaunchDescriptionSource

    from ra_gazebo.install import require_gazebo
    from ra_gazebo.world import write_world
    from ra_sim.gazebo.programs import SOCKET, environment

    try:
        launch_files = Path(get_package_share_directory("gazebo_ros"), "launch")
    except PackageNotFoundError:
        return None

    def include(program: str, **arguments: str) -> Any:
        source = PythonLaunchDescriptionSource(str(launch_files / f"{program}.launch.py"))
        return IncludeLaunchDescription(source, launch_arguments=arguments.items())

    folder = Path(tempfile.mkdtemp(prefix="ra-gazebo-"))
    (folder / "gazebo.yaml").write_text(PARAMETERS)
    server = include(
        "gzserver",
        world=str(write_world(scenario, folder / "game.world")),
        params_file=str(folder / "gazebo.yaml"),
        minimal_comms="true",
        factory="false",
        force_system="false",
    )
    variables = [SetEnvironmentVariable(*v) for v in environment(require_gazebo(), folder).items()]
    # Not forwarding: gzserver.launch.py would take our `seed` or `lockstep` for its own.
    programs = GroupAction([*variables, server, *[include("gzclient")] * gui], forwarding=False)
    tidy = OnShutdown(on_shutdown=lambda *_: shutil.rmtree(folder, ignore_errors=True))
    return [RegisterEventHandler(tidy), programs], folder / SOCKET
