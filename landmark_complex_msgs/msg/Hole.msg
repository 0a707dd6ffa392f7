# A cycle of landmarks that no triangles fill.

uint8 UNKNOWN=0
uint8 OBSTACLE=1  # something stands in it
uint8 FALSE=2     # open floor that has not been observed enough, or that the beacons leave bare

string[] cycle
uint8 kind
