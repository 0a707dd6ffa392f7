"""Knowing a place by all the radio levels that are heard there. Nothing here knows of tasks.

`keyframes` are what a robot tells the server, and the `atlas` is what the server makes of them. The
`localiser` gives a robot's `pose` in the atlas, by means of `particles`, a `sensor_model` and a global
`search`. `frames` lead from one atlas to another, and `zones` are its closed parts.
"""
