# How loud one beacon was at each receiver, over the packets since the last message.
# A robot's only receiver counts as the left one.

string id             # MAC address, as in Detection
float32 left          # mean, in dBm; has no meaning if left_packets is 0
float32 right
uint16 left_packets
uint16 right_packets
