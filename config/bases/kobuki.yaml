# Kobuki. Needs kobuki_ros_interfaces.
/**/controller:
  ros__parameters:
    velocity_topic: commands/velocity
    contact: kobuki
    contact_topic: events/bumper  # events/cliff, events/wheel_drop and sensors/core are read beside it

/**/detector:  # for recording the commands
  ros__parameters:
    velocity_topic: commands/velocity
