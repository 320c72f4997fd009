"""The Gazebo back end: the same robots as the embedded simulator's, under real contacts."""

from ra_sim.gazebo.simulator import GazeboSimulator

__all__ = ["GazeboSimulator"]
