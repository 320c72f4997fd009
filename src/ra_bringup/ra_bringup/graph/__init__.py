"""The ROS 2 graph of a game: its list of nodes, and a way to run them without `ros2 launch`."""

from typing import TYPE_CHECKING

from ra_bringup.graph.nodes import GraphOptions, NodeSpec, list_nodes
from ra_core.moved import forwarding

if TYPE_CHECKING:
    from ra_bringup.graph.run import run_graph

__all__ = ["GraphOptions", "NodeSpec", "list_nodes", "run_graph"]

# On first use, since `ros2 launch` imports this package on a Python without our libraries.
__getattr__ = forwarding(__name__, run_graph=f"{__name__}.run")
