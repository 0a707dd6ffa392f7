# The built-in simulator, with ideal bodies.
/**/controller:
  ros__parameters:
    backoff: 0.0  # its bumper is free again at the next tick
    contact_publishing: steady
    max_turn_rate: 0.5236
    base_max_speed: 0.2
    base_max_turn_rate: 0.5236
