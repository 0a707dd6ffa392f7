# Any differential drive that takes Twist, with a std_msgs/Bool for its bumper.
/**/controller:
  ros__parameters:
    velocity_topic: cmd_vel
    stamped: false
    contact: bool
    contact_topic: bumper
