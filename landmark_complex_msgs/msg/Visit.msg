# The robot came to a landmark, and heard these others from there.

uint16 landmark  # a place in Report.landmarks
uint16[] heard   # likewise
