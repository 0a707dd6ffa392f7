# TurtleBot3 on Jazzy or later.
/**/controller:
  ros__parameters:
    stamped: true
    # Most have no bumper, so the lidar stands in for one and is used for nothing else.
    # With a bumper fitted, use contact turtlebot3 on the topic sensor_state.
    contact: scan
    contact_topic: scan
    contact_distance: 0.18  # Burger; about 0.27 for a Waffle

/**/detector:  # for recording the commands
  ros__parameters:
    stamped: true
