# How a request ended. A message of all zeros is not a success.

uint8 UNSET=0             # nothing was filled in
uint8 OK=1
uint8 CANCELED=2          # by the client, or by the stop service
uint8 PREEMPTED=3         # a newer goal took the robot
uint8 INVALID_REQUEST=4   # a field is out of range
uint8 EMPTY_MAP=5         # no landmark has been observed yet
uint8 UNKNOWN_LANDMARK=6  # the map has no landmark with this id or name
uint8 UNREACHABLE=7       # the map has no path from the robot to the goal
uint8 LOST=8              # the robot hears no landmark that the map knows, or cannot tell where it is
uint8 BLOCKED=9           # the map has a path, but the robot made no progress along it
uint8 STALE_DETECTIONS=10 # the detector fell silent
uint8 UNKNOWN_ROBOT=11    # no robot of this name is reporting
uint8 ROBOT_SILENT=12     # the robot stopped reporting on the way
uint8 SERVER_SILENT=13    # the complex server does not answer
uint8 INTERNAL_ERROR=14   # a fault in the node; its log has the traceback
uint8 HELD=15             # the robot is under a latched stop
uint8 SHUT_DOWN=16        # the node was told to exit
uint8 NOT_SAVED=17        # the change holds in memory, but is not on the disk
uint8 NO_CONTACT_SOURCE=18 # a contact source is silent, or cannot keep the robot safe
uint8 JAMMED=19           # the robot cannot get free of a contact
uint8 CLIFF=20            # the robot is at a drop, and backing off did not clear it
uint8 LIFTED=21           # a wheel has left the floor
uint8 BASE_SHARED=22      # another controller sends velocities to the same base
uint8 CLOSED=23           # someone has closed the goal
uint8 NOT_CONFIRMED=24    # nobody confirmed a job's stop in time
uint8 LOW_BATTERY=25      # the robot had to go and charge, or no battery lasts for the job
uint8 DOCKING_FAILED=26   # the robot did not get onto its dock, or off it
uint8 UNKNOWN_JOB=27      # the map has no job with this id

uint8 code
string message  # for people; its wording may change
