"""Whole trips from landmark to landmark.

`default` is ours and `paper` is the paper's. `route_costs` holds what the server has said of the way,
`fences` keeps a robot out of closed places, and `approach` decides when it has arrived. `hopping` serves
radio with no places, and `spots` leads on from a landmark to a named spot.
"""
