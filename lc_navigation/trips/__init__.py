"""Driving to a place in the atlas.

A `trip` plans with `cost_to_go`, and drives with `steering` at a `pace` that suits the radio. `petals` is the
drive that records a spot.
"""
