"""Measuring the time across a restart, on a computer whose date may be wrong."""

import json
import math
import time
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lc_core.clocks import uptime

LAST_RUN = "last_run"  # the note that says when a server last ran, as a Moment in JSON
# Seconds for which a computer may have been off: a month. A longer gap is rather a date that was corrected.
_LONGEST_OFF = 30 * 86_400.0


class Moment(NamedTuple):
    """A point in time by two clocks, so that an outage can be measured over a restart."""

    boot: str  # tells one start of the machine from another
    uptime: float  # seconds
    date: float  # seconds since 1970

    def since(self, earlier: "Moment") -> float:
        """Return the seconds since then. Infinite across a reboot, after which the date may be wrong."""
        if self.boot != earlier.boot or self.uptime < earlier.uptime:
            return math.inf
        return max(self.uptime - earlier.uptime, self.date - earlier.date)

    def date_step_since(self, earlier: "Moment") -> float:
        """Return by how many seconds the date has moved since then, beyond the time that has passed."""
        by_date = self.date - earlier.date
        if math.isfinite(self.since(earlier)):
            return by_date - (self.uptime - earlier.uptime)
        return 0.0 if 0 <= by_date <= _LONGEST_OFF else by_date


def this_moment() -> Moment:
    return Moment(_boot(), uptime(), time.time())


def noted_moment(notes: Mapping[str, str], key: str) -> Moment | None:
    try:
        boot, *times = json.loads(notes.get(key, ""))
        return Moment(str(boot), *map(float, times))
    except (ValueError, TypeError):
        return None


@cache
def _boot() -> str:
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    except OSError:
        return ""
