"""ROS 2 messages and bags as bytes, made without ROS."""
