# From a controller to the server: its state now, and at most one numbered batch of news.
# The robot sends a batch again until an Order acknowledges it. The server counts it once.

uint64 session   # drawn at random when the controller starts
uint32 batch     # counts from 1 in each session; 0 if this report has no news
uint32 oldest    # the oldest batch that the robot still holds; the server need not wait for earlier ones
uint32 task      # number of the last Order that the robot took; 0 if none
bool ready       # false while its detector is silent or it is held stopped
bool all_round   # its field of view is 360 degrees
uint16 heard     # it hears the first so many of `landmarks` now
string robot     # the controller's namespace, without the leading slash
Outcome outcome  # of `task`; UNSET while that runs

uint64[] landmarks  # MAC addresses as 48-bit numbers; the fields below refer to them by place
Observation[] observations
Visit[] visits
Leg[] legs
