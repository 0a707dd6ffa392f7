# Where a robot thinks it is among the places that the map has learnt.

uint32 atlas     # the version of the atlas that this is in; 0 if the robot does not know where it is
float32 x        # metres
float32 y
float32 heading  # radians
float32 doubt    # metres; the root of the mean squared error that the robot expects
