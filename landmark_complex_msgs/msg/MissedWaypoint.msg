# A stop that an errand did not reach.
uint32 index  # its place among the waypoints, from 0
uint32 lap    # from 0
string goal
Outcome outcome
