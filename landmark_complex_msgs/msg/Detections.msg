# Every beacon that the robot hears now. Published steadily, also when there is none.

std_msgs/Header header
Detection[] detections
