"""Planning and certifying beacons for robots that know a place by the levels that they hear there."""
