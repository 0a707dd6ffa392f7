"""Keeping a site's beacons in order.

`watch` finds ailing ones from what robots hear, `by_levels` or `by_views`.
"""
