"""What all nodes share.

`health`, `links`, `roll`, `settings`, `ticks` and `wire` are plain Python. The others import ROS.
"""
