"""Robots that obey `cmd_vel`: the embedded models and Gazebo, behind one small interface."""
