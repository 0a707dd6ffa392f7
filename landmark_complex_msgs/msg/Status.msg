# The state of the map and the fleet.

uint64 observations
uint32 landmarks
uint32 edges
uint32 triangles
string[] robots  # those that are reporting
bool exploring
