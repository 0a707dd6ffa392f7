# A short piece of a drive, and all that was heard on it.

uint32 number       # one more than that of the keyframe which it continues

# One entry for each tick in which the robot moved or tried to, before any calibration.
float32[] advances  # metres forward; 0 where contact stopped the robot
float32[] turns     # radians to the left
bool[] bumped

# One entry for each beacon, as in Level.
uint16[] landmarks  # indices into Report.landmarks
float32[] left
float32[] right
uint16[] left_packets
uint16[] right_packets

uint8[] cliffs  # the indices into `bumped` of the contacts that were with a drop in the floor
uint8[] held    # the indices of those that no bumper felt; a negative advance there takes back earlier ones
uint8[] sources # for each tick, or empty if all are 0: 1 if a gyro measured it, plus 2 if odometry did
