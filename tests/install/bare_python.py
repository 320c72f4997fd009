"""What `ros2 launch`, `ros2 run` and `ros2 topic echo` ask of us, on the Python that they run on.

`python bare_python.py NAME:=VALUE...` asks for the plan, starts each executable from the ament
index, and prints the final score as it comes over the topic.
"""

import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import rclpy
from ament_index_python.packages import get_package_prefix

from ra_bringup.graph.nodes import GraphOptions
from ra_bringup.graph.plan import ask_for_plan, launch_arguments
from ra_bringup.graph.processes import command_of
from ra_msgs.msg import GameState, Score
from ra_ros import qos


def start(node):
    executable = Path(get_package_prefix(node.package), "lib", node.package, node.executable)
    command = command_of(node, GraphOptions())
    arguments = command[command.index("--ros-args") :]
    return subprocess.Popen([executable, *arguments], stdout=sys.stderr)


def final_score(processes):
    rclpy.init(args=[])
    echo, scores = rclpy.create_node("echo"), []
    echo.create_subscription(Score, "game/score", scores.append, qos.latched())
    while not (scores and scores[-1].state.phase == GameState.FINISHED):
        assert not any(each.poll() for each in processes), "a node has failed"
        rclpy.spin_once(echo, timeout_sec=0.2)
    echo.destroy_node()
    return scores[-1]


assert not any(map(find_spec, ["numba", "pydantic", "ruamel", "scipy"])), "this Python is not bare"
defaults = {name: default for name, (default, _) in launch_arguments("indoor").items()}
given = dict(argument.split(":=") for argument in sys.argv[1:])
with tempfile.TemporaryDirectory() as folder:
    processes = [start(node) for node in ask_for_plan(defaults | given, Path(folder)).nodes]
    try:
        print(final_score(processes))
        assert not any(each.wait(60) for each in processes), "a node has failed"
    finally:
        for each in processes:
            each.kill()
