"""Learning places from radio levels, with no state: keyframes go in, and an atlas comes out.

`vetting` leaves out the `faults` of robots and the false `senders`. `layout` finds where each keyframe of the
`drives` was made, from a `first_guess` and by `adjustment`, and `extending` adds to the last layout instead.
`chart` turns that into the atlas, with the beacons' `fields` and `spots`, and the `ways` between places.
"""
