"""Learning places from radio levels: keyframes go in, and an atlas comes out.

`keyframe_log` keeps what robots report. `layout` finds where each keyframe was made, with
`drives`, `headings`, `fields` and `adjustment`. `charting` turns that into the atlas.
"""
