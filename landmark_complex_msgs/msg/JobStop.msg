# One end of a job.
string place               # a spot's name, a landmark's id or name, or a point as X,Y
float32 wait 300.0         # the most seconds that the robot waits there for a confirmation
string unconfirmed "fail"  # what follows without one: fail or continue
