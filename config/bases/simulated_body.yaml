# The simulator, when its robots have real bodies.
/**/controller:
  ros__parameters:
    contact_publishing: steady
    detection_timeout: 0.6  # it hears twice a second
    base_max_speed: 0.3
    base_max_turn_rate: 2.0
