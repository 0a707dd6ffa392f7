# One stop of an errand.
string goal        # a spot's name, a landmark's id or name, or a point as X,Y or X,Y,HEADING in metres and radians
float32 tolerance  # as in Navigate
float32 wait       # seconds to stand there
