"""Where the parts come together: the `ra` command, the ROS graph and the bundled scenarios."""

__version__ = "0.1.0"
