# One attempt to get from one landmark to the next.

uint16 origin  # a place in Report.landmarks
uint16 target  # likewise
bool driven    # false if the robot gave up
