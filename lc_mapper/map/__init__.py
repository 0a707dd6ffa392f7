"""The map in memory, and every way of changing it.

A `site_map` holds the `complex`, the evidence from driving, the `keyframe_log` and people's `markings`.
`editing`, `keep_out`, `replacing` and `merging` change it, and the `cartographer` has its places charted.
`changes` and `replicas` carry all that to the `file` and to other processes.
"""
