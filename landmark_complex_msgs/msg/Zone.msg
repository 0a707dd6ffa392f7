# A closed disc among the learnt places.
Sketch centre
float32 radius  # metres
string name     # of its closure, for people
