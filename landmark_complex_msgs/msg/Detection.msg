# One beacon that the robot hears.

int8 LEFT=1
int8 UNKNOWN=0
int8 RIGHT=-1

string id  # MAC address, in any letter case, with any of the usual separators
int8 side
bool near  # the detector judges the beacon close by; always false if it cannot tell
