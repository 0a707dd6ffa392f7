# From a controller to the server: its state now, and at most one numbered batch of news.
# The robot sends a batch again until an Order acknowledges it. The server counts it once.

uint8 ALL_ROUND=0  # the robot hears what is in range and in sight
uint8 NARROW=1     # as ALL_ROUND, but only within a field of view
uint8 RADIO=2      # it hears through walls; its views hold only the landmarks that are near
uint8 RADIO_PLACES=3  # as RADIO, and it has levels, by which it learns and knows places

uint8 FOR_THE_SERVER=0  # it has an order, or stands
uint8 OWN_GOAL=1        # it has a goal that was sent to its controller
uint8 BY_HAND=2         # a person drives it

uint64 session   # drawn at random when the controller starts
uint32 batch     # counts from 1 in each session; 0 if this report has no news
uint32 oldest    # the oldest batch that the robot still holds; the server need not wait for earlier ones
uint32 task      # number of the last Order that the robot took; 0 if none
bool ready       # false while it is held stopped, or has a fault that keeps it from driving
uint8 hearing
uint16 heard     # it hears the first so many of `landmarks` now
string robot     # the controller's namespace, without the leading slash
Outcome outcome  # of `task`; UNSET while that runs

uint64[] landmarks  # MAC addresses as 48-bit numbers; the fields below refer to them by place
Observation[] observations
Visit[] visits
Leg[] legs
Keyframe[] keyframes
Belief belief

uint64 sent         # milliseconds on the robot's own steady clock; the server only echoes it
uint64 stop         # changes whenever the robot is stopped, or given a goal, at its controller; 0 until then
Outcome stop_cause  # of that stop; UNSET once the robot has taken an order since
uint8 driven        # FOR_THE_SERVER, OWN_GOAL or BY_HAND
Outcome[<=1] fault  # why it is not ready
Progress[<=1] progress  # of its trip, or at the end of the last one
uint32 barriers     # the version that it has

# What TAKE_BEARINGS has found, until the server has taken that task's outcome.
Sketch[<=1] sketch  # from a robot without levels
Keyframe[] drive    # from one with levels: a drive that began at the spot

Belief[] touches        # news: the places of contacts with things that the atlas lacks
Dynamics[<=1] dynamics  # once the robot has measured them

Power[<=1] power  # if its base has a battery or can dock
uint32 presses    # of its button, since its controller started
