"""Hearing by radio levels: a robot knows a place by all that it hears there.

`keyframes` are what it tells the server, and the `atlas` is what the server makes of them.
The `locator` follows the robot in the atlas. A `trip` plans with `cost_to_go` and drives with `steering`.
"""
