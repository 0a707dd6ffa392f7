"""Driving at one landmark that is heard, knowing only on which side it is.

`pursuit` runs one of the methods in `steering` or `tracker`. `direction` and `distance` estimate where
the landmark is, and `looking` does so for all that are heard.
"""
