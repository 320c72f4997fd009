"""The launch description behind `ros2 launch ra_bringup indoor.launch.py` and its siblings."""

import atexit
import shutil
import tempfile
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, Shutdown, TimerAction
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from ra_bringup.bundled import scenario_path
from ra_bringup.gazebo_ros import gazebo_ros_actions
from ra_bringup.graph.nodes import NO_RVIZ, GraphOptions, NodeSpec, list_nodes, rviz_arguments
from ra_core.errors import InputError, RunError
from ra_core.scenario import load_scenario
from ra_ros.settings import coerce

# Under `ros2 launch` the network is set up by the environment, as for any ROS package.
_OPTIONS = [option for option in fields(GraphOptions) if option.name != "network"]
# A launched game is there to be watched.
_DEFAULTS = GraphOptions(speed=1.0)
# Seconds. Every node ends with the game, and must not be respawned before the launch has ended.
_LAST_FRAMES, _RESPAWN_DELAY = 1.0, 5.0
_TRUTH = {"true": True, "1": True, "false": False, "0": False}


def describe_game(scenario: str) -> LaunchDescription:
    """A game of this scenario by default, with every `GraphOptions` field as an argument."""
    arguments = [
        DeclareLaunchArgument(
            option.name,
            default_value=str(getattr(_DEFAULTS, option.name)).lower(),
            description=option.metadata["description"],
        )
        for option in _OPTIONS
    ]
    choice = DeclareLaunchArgument(
        "scenario", default_value=scenario, description="A scenario's path or bundled name."
    )
    return LaunchDescription([choice, *arguments, OpaqueFunction(function=_actions)])


def _actions(context: LaunchContext) -> list[Any]:
    given = context.launch_configurations
    options = GraphOptions(**{each.name: _parse(each.name, given[each.name]) for each in _OPTIONS})
    path = scenario_path(given["scenario"])
    scenario = load_scenario(path)
    gazebo = gazebo_ros_actions(scenario, options.gui) if options.sim == "gazebo" else None
    actions, socket = gazebo or ([], "")
    result_file = Path(options.out, "result.json").resolve() if options.out else None
    if result_file:
        if result_file.exists():
            raise InputError(f"{options.out} already holds a run: choose another folder")
        result_file.parent.mkdir(parents=True, exist_ok=True)
    actions += [
        _node(each, options) for each in list_nodes(path, options, result_file, str(socket))
    ]
    # A node that cannot start would end the launch, and leave those before it running.
    if options.rviz and not shutil.which("rviz2"):
        actions.append(LogInfo(msg=NO_RVIZ))
    elif options.rviz:
        folder = Path(tempfile.mkdtemp(prefix="ra-rviz-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        arguments = rviz_arguments(scenario, options, folder)
        actions.append(Node(package="rviz2", executable="rviz2", arguments=arguments))
    return actions


def _parse(name: str, text: str) -> Any:
    default = getattr(_DEFAULTS, name)
    value = _TRUTH.get(text.lower(), text) if isinstance(default, bool) else text
    return coerce(name, value, default)


def _node(spec: NodeSpec, options: GraphOptions) -> Node:
    # Left to itself, launch_ros would read a string such as "2024" or "a: b" as YAML.
    parameters = {
        key: ParameterValue(value, value_type=str) if isinstance(value, str) else value
        for key, value in spec.parameters.items()
    }
    return Node(
        package=spec.package,
        executable=spec.executable,
        name=spec.name,
        namespace=options.namespace,
        parameters=[parameters, *[options.params_file] * bool(options.params_file)],
        output="screen",
        respawn=True,
        respawn_delay=_RESPAWN_DELAY,
        on_exit=partial(_on_exit, spec.name),
    )


def _on_exit(name: str, event: Any, context: LaunchContext) -> list[Any]:
    """End the launch with the referee, or with a node that fails. One that was killed respawns."""
    if context.is_shutdown:
        return []
    if event.returncode > 0:
        raise RunError(f"the {name} node failed, for the reason above")
    if name == "referee" and event.returncode == 0:
        return [TimerAction(period=_LAST_FRAMES, actions=[Shutdown(reason="the game is over")])]
    return []
