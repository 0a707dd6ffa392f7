# One robot, as the server knows it.
string IDLE="idle"
string EXPLORING="exploring"
string GOING="going"
string WAITING="waiting"      # at a waypoint, or for a person
string SURVEYING="surveying"  # around a new spot or beacon
string MAKING_WAY="making way"  # for another robot
string DOCKING="docking"
string CHARGING="charging"
string NEEDS_CHARGING="needs charging"  # and has no dock
string PAUSED="paused"
string OWN_GOAL="own goal"    # one that was sent to its controller
string BY_HAND="driven by hand"
string NOT_READY="not ready"
string SILENT="silent"

string name
string activity  # one of the above
bool ready
Outcome fault    # why it is not ready; UNSET while it is
float32 silence  # seconds since it was last heard

string near      # the name or id of the nearest spot or landmark; empty if it cannot tell
bool located     # whether the next four are known; they are in the frame of the markers
float32 x
float32 y
float32 heading  # radians; NaN for a robot that keeps no pose
float32 doubt    # the error that it expects

string goal            # a name or an id; empty if it has none
float32 distance_left  # metres; infinite while unknown
float32 time_left      # seconds; infinite while unknown

string suspicion  # what its drives suggest is wrong with it; empty if nothing

float32 battery   # from 0 to 1; NaN if its base does not tell
bool docked
uint32 job        # that it works on or carries; 0 if none
bool suspended    # it takes no jobs and does not go to charge until it is resumed
