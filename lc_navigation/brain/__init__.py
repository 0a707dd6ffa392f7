"""A robot's decisions, with no clock and no I/O: a percept goes in, and a command comes out.

The `pilot` keeps the robot's senses up to date, and runs one of the `behaviours` at a time. `detection` tells
whether the robot finds its way `by_places`, or by one of the topological kinds of hearing. A robot that
hears levels also keeps up its `localisation`, and learns places by `surveying`.
"""
