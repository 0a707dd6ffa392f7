"""Reading a map whose rooms are areas of colour, as the apps of robot vacuums draw it.

`palette.py` tells which colours are background, floor and wall, `overlays.py` finds what the app has drawn
on top, and `reading.py` makes the floor of the rest.
"""
