"""Floor plans, visibility and where to put beacons."""
