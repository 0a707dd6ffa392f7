"""Learning places from radio levels, with no state: keyframes go in, and an atlas comes out.

`layout` finds where each keyframe was made, with `drives`, `headings`, `fields` and `adjustment`. `chart`
turns that into the atlas, with the `ways` between places, the beacons' `sources` and the named `spots`.
"""
