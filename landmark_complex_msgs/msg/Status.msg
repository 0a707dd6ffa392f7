# The state of the map and the fleet.

uint64 observations
uint32 landmarks
uint32 edges
uint32 triangles
string[] robots           # those that are reporting and ready
string[] duplicate_names  # names that more than one running controller uses
uint64 refused            # reports that were past a limit or malformed
bool exploring
bool held                 # the fleet is under a latched stop
bool resumable            # an outage cut an exploration short, and a goal with `resume` would go on with it
RobotState[] fleet        # every robot, also those that are not ready or have fallen silent
uint32 queued             # goals that wait for a free robot
bool paused               # the exploration is paused
uint32 jobs               # those that still need a robot or a person
uint64 job_changes        # differs whenever a job has changed
string suspended          # why jobs and charging stand still: paused, stopped or outage; empty if they do not
Alert[] alerts            # what needs a person, the oldest first
