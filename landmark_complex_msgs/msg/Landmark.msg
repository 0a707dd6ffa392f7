# One landmark of the map.

string id
string name
uint64 observations
float32 x  # in the immersion: a drawing made from connectivity, not metres
float32 y
