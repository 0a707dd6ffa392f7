# A delivery, or a call for a robot. It is kept in the map's file.
string SCHEDULED="scheduled"
string QUEUED="queued"
string TO_PICKUP="to_pickup"
string AT_PICKUP="at_pickup"
string TO_DROPOFF="to_dropoff"
string AT_DROPOFF="at_dropoff"
string DONE="done"
string FAILED="failed"
string CANCELED="canceled"

uint32 id
string key
string state     # one of the above
JobStop pickup
JobStop dropoff  # its place is empty for a call
int32 priority
string note
float64 due      # seconds since 1970 at which it is to begin; 0 means at once
bool daily
string robot     # empty until one has taken it
bool aboard      # its goods are on that robot, which they may still be after it has ended
Outcome outcome  # UNSET until it has ended
JobEvent[] history
