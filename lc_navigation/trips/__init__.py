"""Driving to a place in the atlas.

A `trip` follows its `planning` and that plan's `cost_to_go`, with `steering` at a `pace` that suits the
radio, until its `arrival`. Its `contacts` become `obstacles`, and `closures` may cut it off. `petals` is the
drive that records a spot.
"""
