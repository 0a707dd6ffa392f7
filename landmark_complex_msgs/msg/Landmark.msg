# One landmark of the map.

string id
string name
uint64 observations
float32 x  # in the immersion: metres if the map has places, else a drawing made from connectivity
float32 y
