# How to find a spot again: the landmarks around it, in metres from the spot. Points are pairs of x and y.
uint64[] landmarks  # MAC addresses as 48-bit numbers
float32[] places    # a point for each landmark
float32[] way       # the points from the first landmark to the spot; empty for a spot among learnt places
float32[<=1] heading  # radians in the same axes that a robot is to face at the spot
