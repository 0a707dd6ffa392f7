# Kobuki. Needs kobuki_ros_interfaces.
/**/controller:
  ros__parameters:
    velocity_topic: commands/velocity
    contact: kobuki
    contact_topic: events/bumper

/**/detector:  # for recording the commands
  ros__parameters:
    velocity_topic: commands/velocity
