# From a controller to the server, steadily. Messages of this kind are the robot's heartbeat.

string robot                # the controller's namespace
Observation[] observations  # made since the last report, oldest first
Leg[] legs
uint64[] heard              # what the robot hears now; left empty if there are observations
uint32 task                 # number of the last Order that it took; 0 if none
Outcome outcome             # of that order; UNSET while it runs
