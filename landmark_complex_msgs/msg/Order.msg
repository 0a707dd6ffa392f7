# From the server to one controller. It is repeated, so that a lost message does no harm and the
# robot notices when the server is gone.

uint8 STOP=0
uint8 RANDOM_WALK=1     # drive `amount` random arcs
uint8 NAVIGATE=2        # go to `landmark`, or to `spot` beside it, to within `tolerance`
uint8 VISIT=3           # go to `landmark` itself, then survey around it for `amount` ticks
uint8 PAPER_NAVIGATE=4  # go until `landmark` is heard, by the paper's Algorithm 7
uint8 HOP=5             # drive straight at `landmark`, to learn whether that can be done
uint8 LEARN_PLACES=6    # go where places around `landmark` are least known (0: stay), then drive for `amount` ticks
uint8 UNTIL_HEARD=7     # go until `landmark` is heard or, by radio, until the robot is at it
uint8 WAIT=8            # stand for `amount` milliseconds
uint8 TAKE_BEARINGS=9   # learn how to find this spot again, and come back to it
uint8 MAKE_WAY=10       # lead the way to another robot's goal until there is room, and stand aside
uint8 DOCK=11           # let the base's own docking take the robot onto the dock before it

uint64 session       # of the controller that this is for
uint64 landmark      # a MAC address as a 48-bit number
uint32 acknowledged  # every batch up to this one is on the server's disk
uint32 task          # a new number starts a new task; 0 means that there is none
uint32 amount
uint8 kind
bool hold            # the whole fleet is under a latched stop
uint32 atlas         # the version of the server's atlas; 0 if the map has no places
uint64 stop          # the Report's stop when the goal behind `task` was given; after a later one the robot refuses
uint64 stop_saved    # the robot's latest stop that is on the server's disk
uint64 echo          # `sent` of the latest Report, by which the robot tells how old this is
uint64 serial        # counts the server's orders; with 0, the robot checks neither `stop` nor `echo`
string refusal       # why the server has lately left out some of this robot's news; empty if it has not
float32 tolerance    # metres; 0 means as near as the robot can get
Sketch[<=1] spot
Barriers[<=1] barriers  # only while the Report has another version
float32[] obstacles     # x, y and weight of each thing that robots have lately touched, in `atlas`
Dynamics[<=1] dynamics  # of the robot's earlier runs; only until it reports its own
