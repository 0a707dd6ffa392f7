"""The ROS 2 side of lc_navigation."""
