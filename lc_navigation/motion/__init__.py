"""How a robot has moved.

The `tracker` makes each `step` from the `sensors` that work, or else from the commands (`sources`).
`response` learns how the base follows its commands. A `calibration` corrects a step and gives it the variance
of its `noise`, and `dead_reckoning` adds steps up.
"""
