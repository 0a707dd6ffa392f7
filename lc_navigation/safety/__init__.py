"""What stands between a robot's decisions and its wheels.

The `driver` runs the pilot in real time. `reflexes` answer contact, cliffs and lifting, the `governor`
limits speed, `jams` end a hopeless task, and `hand` notices a person who drives. `heading` keeps a robot
on course. `traction` notices that it is held, by its wheels or gyro (`stalls`) or by a `still_radio`.
"""
