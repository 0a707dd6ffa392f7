"""Telling that a log is of Wi-Fi, although it has neither ages nor a tool's header."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import median

from lc_core.landmarks import Landmark
from lc_sensing.logs.rows import LogRow
from lc_sensing.packets import access_point

_FEWEST_ACCESS_POINTS = 2  # that must show several addresses; beacons from one box may be numbered in a row
_FEWEST_PAIRS = 20  # of readings from one access point in one scan
# dB by which those readings usually differ, since one antenna sends them all. Separate beacons differ by 4
# or more.
_SAME_ANTENNA = 2.0


def looks_like_wifi(rows: Iterable[LogRow]) -> bool:
    """Whether the first rows of a log have families of addresses that are always equally loud."""
    last: dict[tuple[str, int, Landmark], LogRow] = {}
    gaps = defaultdict[Landmark, list[float]](list)
    for row in rows:
        packet, family = row.packet, access_point(row.packet.landmark)
        before = last.get((row.robot, packet.receiver, family))
        if before and before.packet.landmark != packet.landmark and abs(packet.time - before.packet.time) < 1:
            gaps[family].append(abs(packet.rssi - before.packet.rssi))
        last[row.robot, packet.receiver, family] = row
    alike = [own for own in gaps.values() if median(own) <= _SAME_ANTENNA]
    return len(alike) >= max(_FEWEST_ACCESS_POINTS, len(gaps) / 2) and sum(map(len, alike)) >= _FEWEST_PAIRS
