"""What all nodes share.

`drivers`, `frames`, `health`, `links`, `readings`, `roll`, `settings`, `ticks` and `wire` are plain
Python. The others import ROS.
"""
