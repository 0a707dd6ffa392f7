# One line of a job's history.
float64 date  # seconds since 1970
string state  # of the job from then on
string robot
string message
