"""Whether the radio has changed between two spans of time, by an analysis of variance.

It needs no map and no model of radio: the scatter within each span tells how far their means may differ by
chance. Fading changes every few centimetres, so a robot that moves soon hears a change.
"""

from collections.abc import Sequence
from itertools import chain
from statistics import median
from typing import NamedTuple

import numpy as np

from lc_core.landmarks import Landmark
from lc_sensing.percept import Levels

_LEAST_SCATTER = 0.25  # dB² of a packet, which rounding to whole dB alone nearly gives
_WILD = 12.0  # most that one receiver's level of one beacon counts, so that a passer-by changes little


class Change(NamedTuple):
    """How two spans differ."""

    ratio: float  # Fisher's F: about 1 if nothing has changed
    links: int  # the pairs of a beacon and a receiver that were heard in both
    shift: float  # dB; the median size of the differences


def change_between(earlier: Sequence[Levels], later: Sequence[Levels]) -> Change:
    """Compare two spans, each given as the levels of its ticks."""
    columns: dict[Landmark, int] = {}
    rows = [
        (span, columns.setdefault(landmark, len(columns)), *reading)
        for span, ticks in enumerate((earlier, later))
        for levels in ticks
        for landmark, reading in levels.items()
    ]
    table = np.fromiter(chain.from_iterable(rows), float).reshape(-1, 6)
    values, counts = table[:, 2:4].ravel(), table[:, 4:].ravel()
    # Each level's group is its span, its beacon and its receiver.
    groups = (2 * (table[:, :1] * len(columns) + table[:, 1:2]) + (0, 1)).astype(np.intp).ravel()
    packets = np.bincount(groups, counts, 4 * len(columns))
    means = np.bincount(groups, values * counts, len(packets)) / np.maximum(packets, 1)
    freedom = np.count_nonzero(counts) - np.count_nonzero(packets)
    (before, after), (was, now) = packets.reshape(2, -1), means.reshape(2, -1)
    both = (before > 0) & (after > 0)
    if not (freedom and both.any()):
        return Change(1.0, 0, 0.0)
    scatter = max(float(counts @ (values - means[groups]) ** 2) / freedom, _LEAST_SCATTER)
    differences, chance = (was - now)[both], scatter * (1 / before[both] + 1 / after[both])
    ratio = float(np.minimum(differences**2 / chance, _WILD).sum()) / len(differences)
    return Change(ratio, len(differences), median(abs(differences).tolist()))
