"""What all nodes share.

`frames`, `health`, `links`, `roll`, `settings`, `ticks` and `wire` are plain Python. The other
modules import ROS.
"""
