# What a spot is for, beyond being a goal.
string spot
bool dock       # a base finds a dock from here
string home_of  # the robot that rests here when it has no dock
