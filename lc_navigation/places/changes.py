"""Whether the radio has changed between two spans of time, by an analysis of variance.

It needs no map and no model of radio: the scatter within each span tells how far their means may differ by
chance. Fading changes every few centimetres, so a robot that moves soon hears a change.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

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
    columns = {one: n for n, one in enumerate({one for levels in (*earlier, *later) for one in levels})}
    means, packets, squares, freedom = [], [], 0.0, 0
    for span in (earlier, later):
        table = np.zeros((len(span), len(columns), 4))
        for row, levels in zip(table, span, strict=True):
            if levels:
                row[[columns[one] for one in levels]] = list(levels.values())
        values, counts = table[..., :2], table[..., 2:]
        packets.append(counts.sum(axis=0))
        means.append((values * counts).sum(axis=0) / np.maximum(packets[-1], 1))
        squares += float((counts * (values - means[-1]) ** 2).sum())
        freedom += int(np.count_nonzero(counts) - np.count_nonzero(packets[-1]))
    both = (packets[0] > 0) & (packets[1] > 0)
    if not (freedom and both.any()):
        return Change(1.0, 0, 0.0)
    differences = (means[0] - means[1])[both]
    chance = max(squares / freedom, _LEAST_SCATTER) * (1 / packets[0][both] + 1 / packets[1][both])
    ratio = float(np.minimum(differences**2 / chance, _WILD).mean())
    return Change(ratio, len(differences), float(np.median(abs(differences))))
