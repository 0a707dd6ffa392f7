# iRobot Create 3. Needs irobot_create_msgs. Its odom and imu are used by default.
/**/controller:
  ros__parameters:
    stamped: false  # newer firmware also has cmd_vel_stamped
    contact: create3
    contact_topic: hazard_detection
