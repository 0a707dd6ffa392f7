# From the server to one controller. Repeated while it holds, so that a lost message does no harm
# and the robot notices when the server is gone.

uint8 STOP=0
uint8 RANDOM_WALK=1     # drive `count` random arcs
uint8 NAVIGATE=2        # go until `landmark` is heard
uint8 VISIT=3           # go to `landmark` itself, then survey around it for `count` ticks
uint8 PAPER_NAVIGATE=4  # as NAVIGATE, by the paper's Algorithm 7

uint32 task  # a new number starts a new task
uint8 kind
uint64 landmark
uint32 count
