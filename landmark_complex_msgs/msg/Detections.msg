# Every beacon that the robot hears now. Published steadily, also when there is none.

std_msgs/Header header
Detection[] detections
Level[] levels  # of the 24 strongest beacons at most; empty if the detector gives only sides
