"""Gazebo Classic 11 for reach-avoid: robot models, worlds, the firmware plugin and the set-up."""
