"""A robot's side of the protocol.

The `uplink` decides what to send when. The `outbox` keeps news until the server acknowledges it, and
the `stop_note` keeps a stop over a restart. `atlas_download` fetches the atlas, and `own_goals` are those
that bypass the server. `own_poses` are what the robot exchanges with other localisers.
"""
