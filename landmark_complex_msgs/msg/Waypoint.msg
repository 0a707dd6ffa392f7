# One stop of an errand.
string goal        # a spot's name, or a landmark's id or name
float32 tolerance  # as in Navigate
float32 wait       # seconds to stand there
