"""Charting on an owner's floor plan, which is a first guess that driving corrects.

A `floor_plan` has the walls and the beacons' marks, and `ground` puts it on the atlas's grids. `propagation`
predicts the radio there, and `calibration` fits that law to what is heard. `layout` finds where keyframes
were made, and `checks` and `scale` find what is wrong with the plan. `chart` joins the resulting
`radio_map` and `ways` into an atlas.
"""
