"""What stands between a robot's decisions and its wheels.

The `driver` runs the pilot in real time. `reflexes` answer contact, cliffs and lifting, the `governor`
limits speed, `jams` end a hopeless task, and `hand` notices a person who drives.
"""
