"""The kinematic simulator: the only place that knows where a robot is."""
