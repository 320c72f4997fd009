"""The ROS 2 graph of a game: its list of nodes, and a way to run them without `ros2 launch`."""

from ra_bringup.graph.nodes import GraphOptions, NodeSpec, list_nodes
from ra_bringup.graph.run import run_graph

__all__ = ["GraphOptions", "NodeSpec", "list_nodes", "run_graph"]
