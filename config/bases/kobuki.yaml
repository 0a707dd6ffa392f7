# Kobuki. Needs kobuki_ros_interfaces.
/**/controller:
  ros__parameters:
    velocity_topic: commands/velocity
    contact: kobuki
    contact_topic: events/bumper  # events/cliff, events/wheel_drop and sensors/core are read beside it
    battery_topic: sensors/battery_state
    dock: kobuki  # needs the node kobuki_auto_docking
    button: kobuki
    button_topic: events/button
    gyro_topic: sensors/imu_data

/**/detector:  # for recording the motion
  ros__parameters:
    velocity_topic: commands/velocity
    gyro_topic: sensors/imu_data

/**/localiser:  # in place of the controller
  ros__parameters:
    velocity_topic: commands/velocity
    gyro_topic: sensors/imu_data
