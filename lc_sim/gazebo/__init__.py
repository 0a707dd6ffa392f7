"""Files for Gazebo and its bridge."""
