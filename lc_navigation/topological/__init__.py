"""Finding the way from landmark to landmark, with no pose, as the paper does.

`homing` drives at one landmark, the `navigators` make whole trips, and each kind of `hearing` chooses among
them.
"""
