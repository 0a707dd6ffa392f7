# One attempt to get from one landmark to the next.

uint64 origin
uint64 target
bool driven  # false if the robot gave up
