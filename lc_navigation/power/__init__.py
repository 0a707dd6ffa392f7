"""What lets a robot work unwatched: its `battery`, its base's `docking`, and the `button` for people."""
