"""The launch description behind `ros2 launch ra_bringup indoor.launch.py` and its siblings.

This runs on the system's Python: it only turns a `Plan` into launch's actions.
"""

import atexit
import shutil
import tempfile
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    LogInfo,
    OpaqueFunction,
    RegisterEventHandler,
    SetEnvironmentVariable,
    Shutdown,
    TimerAction,
)
from launch.event_handlers import OnProcessExit
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from ra_bringup.graph.nodes import NodeSpec
from ra_bringup.graph.plan import Plan, ask_for_plan, check_gzserver, launch_arguments
from ra_core.errors import RunError

# Seconds. Every node ends with the game, and must not be respawned before the launch has ended.
_LAST_FRAMES, _RESPAWN_DELAY = 1.0, 5.0


def describe_game(scenario: str) -> LaunchDescription:
    """A game of this scenario by default, with every `GraphOptions` field as an argument."""
    arguments = launch_arguments(scenario)
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in arguments.items()
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=_actions, args=[arguments])])


def _actions(context: LaunchContext, arguments: Iterable[str]) -> list[Any]:
    folder = Path(tempfile.mkdtemp(prefix="ra-launch-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    plan = ask_for_plan({name: context.launch_configurations[name] for name in arguments}, folder)
    actions = _gazebo_ros(plan) if plan.gazebo_ros else []
    actions += [_node(each, plan) for each in plan.nodes]
    if plan.rviz:
        actions.append(Node(package="rviz2", executable="rviz2", arguments=plan.rviz))
    return actions + [LogInfo(msg=note) for note in plan.notes]


def _gazebo_ros(plan: Plan) -> list[Any]:
    actions: list[Any] = [RegisterEventHandler(OnProcessExit(on_exit=_on_any_exit))]
    for path, given in plan.gazebo_ros.items():
        own = plan.server_variables if path.endswith("gzserver.launch.py") else {}
        variables = [
            SetEnvironmentVariable(*each) for each in (plan.gazebo_variables | own).items()
        ]
        source = PythonLaunchDescriptionSource(path)
        program = IncludeLaunchDescription(source, launch_arguments=given.items())
        # Not forwarding: gzserver.launch.py would take our `seed` or `lockstep` for its own.
        actions.append(GroupAction([*variables, program], forwarding=False))
    return actions


def _on_any_exit(event: Any, context: LaunchContext) -> None:
    if not context.is_shutdown:
        check_gzserver(event.cmd, event.returncode)


def _node(spec: NodeSpec, plan: Plan) -> Node:
    # Left to itself, launch_ros would read a string such as "2024" or "a: b" as YAML.
    parameters = {
        key: ParameterValue(value, value_type=str) if isinstance(value, str) else value
        for key, value in spec.parameters.items()
    }
    return Node(
        package=spec.package,
        executable=spec.executable,
        name=spec.name,
        namespace=plan.namespace,
        parameters=[parameters, *[plan.params_file] * bool(plan.params_file)],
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
