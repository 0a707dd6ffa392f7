# The kinematic simulator.
/**/controller:
  ros__parameters:
    backoff: 0.0  # its bumper is free again at the next tick
    contact_publishing: steady
