# A place, or the way between two, that robots keep out of.
string place      # a spot's name, a landmark's id or name, or a point as X,Y in metres
string to         # a second place; if given, the way between the two is closed, and they stay open
float32 radius    # metres around the place or beside the way, where the map has learnt places; 0 means 1
float32 duration  # seconds from now; 0 means for good
