# The robots of gazebo.launch.py.
/**/controller:
  ros__parameters:
    detection_timeout: 1.0  # the bridge may lag behind a fast simulation
    contact_timeout: 1.0
    contact_publishing: steady
