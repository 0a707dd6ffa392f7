"""What the robot feels: contact with things, drops in the floor, and being lifted.

`sources` says where that comes from, `readers` understands each kind of message, `watch` notices a
source that cannot be relied on, and `cliffs` remembers the drops that were met.
"""
