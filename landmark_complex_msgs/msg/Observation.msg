# Landmarks heard together: one simplex of the complex.
# Between robot and server a landmark is its 48-bit MAC address as a number, and 0 is "none".

uint64[] landmarks
uint64 at    # the landmark that the robot has just passed, if any
bool bumped
