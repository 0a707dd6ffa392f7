"""Reading an architect's drawing as a floor. `reading.py` puts the steps in order."""
