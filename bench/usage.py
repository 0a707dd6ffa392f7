"""A running process's share of a core and its memory, with those of its children."""

import os
import re
import time
from pathlib import Path


def _family(pid):
    stats = {}
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            stats[int(path.parent.name)] = path.read_text().rpartition(")")[2].split()
        except OSError:
            continue
    return {one: fields for one, fields in stats.items() if pid in (one, int(fields[1]))}


def _megabytes(pid, kind):
    return int(re.search(rf"^{kind}: +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text(), re.M)[1]) / 1024


class Usage:
    def __init__(self, pid):
        self._pid, self._started = pid, time.monotonic()
        self._cpu = self._cpu_seconds()

    def since(self):
        """`MB` counts shared libraries in full for each process; `proportional_MB` shares them out."""
        return {
            "core_share": (self._cpu_seconds() - self._cpu) / (time.monotonic() - self._started),
            "MB": sum(_megabytes(one, "Rss") for one in _family(self._pid)),
            "proportional_MB": sum(_megabytes(one, "Pss") for one in _family(self._pid)),
        }

    def _cpu_seconds(self):
        ticks = sum(int(fields[11]) + int(fields[12]) for fields in _family(self._pid).values())
        return ticks / os.sysconf("SC_CLK_TCK")
