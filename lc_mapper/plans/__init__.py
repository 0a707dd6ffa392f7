"""Charting on an owner's floor plan, which is a first guess that driving corrects.

A `floor_plan` has the walls and the beacons' marks, and `ground` puts it on the atlas's grids. `propagation`
predicts the radio there, and `calibration` fits that law to what is heard. `layout` finds where keyframes
were made, `checks` finds what is wrong with the plan, and `chart` joins all of this into an atlas.
"""
