"""Missions that people give one robot: errands, naming a spot and learning a new beacon.

`goals` turns a place into a task, and `turns` gives each mission that names no robot to a free one.
"""
