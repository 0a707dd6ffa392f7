"""Which channels the next Wi-Fi scan visits. A scan's time grows with their number."""

from collections.abc import Collection

_MEMORY = 60.0  # seconds for which a silent channel stays in use; single scans often miss an access point


class ChannelPlan:
    """The channels in use, and all of them now and then, to find access points that are new or have moved.

    >>> plan = ChannelPlan(full_scan_interval=30)
    >>> plan.scanned(6, {5180, 2412}, full=True)
    >>> plan.next_scan(7), plan.next_scan(37)
    ([2412, 5180], [])
    """

    def __init__(self, full_scan_interval: float) -> None:
        self._interval = full_scan_interval
        self._full_scan_due = 0.0
        self._heard_at: dict[int, float] = {}

    def next_scan(self, now: float) -> list[int]:
        """Channels in MHz. None at all means every channel, as it does to `iw`."""
        if now >= self._full_scan_due:
            return []
        return sorted(channel for channel, heard_at in self._heard_at.items() if now - heard_at <= _MEMORY)

    def scanned(self, now: float, in_use: Collection[int], full: bool) -> None:
        """A scan has ended, and found access points on the channels `in_use`."""
        self._heard_at |= dict.fromkeys(in_use, now)
        if not in_use:
            self._full_scan_due = now
        elif full:
            self._full_scan_due = now + self._interval

    def forget(self) -> None:
        self._heard_at.clear()
