"""A running process's share of a core and its memory, with those of its children."""

import os
import time
from pathlib import Path


def _family(pid):
    stats = {}
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            stats[int(path.parent.name)] = path.read_text().rpartition(")")[2].split()
        except OSError:
            continue
    return [fields for one, fields in stats.items() if pid in (one, int(fields[1]))]


class Usage:
    def __init__(self, *pids):
        self._pids, self._started = pids, time.monotonic()
        self._cpu = self._now()[0]

    def since(self):
        cpu, megabytes = self._now()
        return {"core_share": (cpu - self._cpu) / (time.monotonic() - self._started), "MB": megabytes}

    def _now(self):
        family = [fields for pid in self._pids for fields in _family(pid)]
        ticks, pages = sum(int(one[11]) + int(one[12]) for one in family), sum(int(one[21]) for one in family)
        return ticks / os.sysconf("SC_CLK_TCK"), pages * os.sysconf("SC_PAGE_SIZE") / 2**20
