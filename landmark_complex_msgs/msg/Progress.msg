# How far a robot believes it is from its goal. The numbers are infinite while it cannot tell.
float32 distance  # metres still to drive
float32 doubt     # metres by which it expects that to be wrong
float32 seconds
float32[] way     # pairs of x and y in the atlas of its belief; empty without learnt places
