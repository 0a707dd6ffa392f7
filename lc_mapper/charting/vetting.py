"""Laying out only what can be believed: without faulty robots, imagined driving and false landmarks."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from lc_core.landmarks import Landmark
from lc_mapper.charting import senders
from lc_mapper.charting.drives import Drives, long_tracks
from lc_mapper.charting.extending import LastLayout, extended, handed_on
from lc_mapper.charting.faults import imagined, mirrored
from lc_mapper.charting.layout import Layout, lay_out
from lc_mapper.charting.packing import READING, STEPS_PER_DB, Packed
from lc_mapper.charting.receivers import take_out
from lc_navigation.places.atlas import Indices

FEWEST_KEYFRAMES = 60  # keyframes needed for a chart: about 20 m of driving, since less shows no place twice
_STRETCH = 9  # keyframes over which the radio's misfit is averaged, since one keyframe's is noisy
_DISAGREES = 3.0  # factor on the usual misfit from which a stretch cannot have been where the layout puts it
_WORTH_ANOTHER = 0.03  # share of such keyframes from which the rest is laid out again without them


class Vetted(NamedTuple):
    """The driving that a chart rests on."""

    serials: Indices
    drives: Drives
    layout: Layout
    senders: dict[Landmark, str]  # that were left out, each with its kind
    mirrored: bool = False  # whether it is that of robots whose sides and turns contradict each other
    handed_on: LastLayout | None = None


def vetted_layout(keyframes: Mapping[int, Packed], last: LastLayout | None = None) -> Vetted | None:
    """Lay out keyframes, given by serial number with the oldest first. Return None if too few are sound.

    The `last` layout is extended if it suits, and if the new drives then fit it.
    """
    offered, left_out = long_tracks(keyframes)[0], phones_in(keyframes)
    believed = {one: its for one, its in keyframes.items() if one not in last.rejected} if last else keyframes
    serials, drives = _gathered(believed, left_out)
    if drives is None:
        return None
    left_out |= dict.fromkeys(senders.riders(drives), senders.RIDES_ALONG)
    drives = drives.without(left_out)
    faulty = mirrored(drives)[drives.robots]
    # If nearly all driving is mirrored, a mirrored map serves better than none.
    unsound = imagined(drives) | (faulty & (np.count_nonzero(~faulty) >= FEWEST_KEYFRAMES))
    vetted, mirror_image = None, bool(faulty[~unsound].any())
    for _ in range(2):
        if vetted or unsound.any():
            sound = np.sort(serials[~unsound]).tolist()
            serials, drives = _gathered({one: keyframes[one] for one in sound}, left_out)
        if drives is None:
            break
        suspects = senders.doubled(drives)
        trusted, chosen = drives.without(suspects), [keyframes[one] for one in serials.tolist()]
        if not (layout := extended(last, serials, trusted, chosen) if last else lay_out(trusted)):
            return vetted_layout(keyframes)
        take_out(drives.only(suspects), layout.receivers)
        twins = senders.twins(drives, layout.keyframes, serials, suspects)
        left_out |= dict.fromkeys(twins, senders.TWO_BEACONS)
        kept = handed_on(serials, drives, layout, frozenset(offered).difference(serials.tolist()), last)
        vetted = Vetted(serials, drives.without(twins), layout, left_out, mirror_image, kept)
        unsound = ndimage.uniform_filter1d(layout.misfits, _STRETCH) > _DISAGREES * np.median(layout.misfits)
        judged = unsound[serials > last.serials[-1]] if last else unsound
        if twins <= suspects and np.count_nonzero(judged) <= _WORTH_ANOTHER * len(judged):
            break
        if last:
            return vetted_layout(keyframes)
    return vetted if vetted and vetted.drives.landmarks else None


def phones_in(keyframes: Mapping[int, Packed]) -> dict[Landmark, str]:
    return dict.fromkeys(senders.phones(lambda: _private_moments(keyframes)), senders.PHONE)


def _gathered(
    keyframes: Mapping[int, Packed], left_out: Mapping[Landmark, str]
) -> tuple[Indices, Drives | None]:
    serials = long_tracks(keyframes)[0]
    drives = (
        Drives([keyframes[one] for one in serials]).without(left_out)
        if len(serials) >= FEWEST_KEYFRAMES
        else None
    )
    return np.array(serials, np.intp), drives if drives and drives.landmarks else None


def _private_moments(keyframes: Mapping[int, Packed]) -> Iterator[dict[Landmark, float]]:
    """Each keyframe's levels, or nothing at all if no address is private, which is quickly seen."""
    everything = np.frombuffer(b"".join(one.readings for one in keyframes.values()), READING)
    if any(map(senders.is_private, np.unique(everything["landmark"]).tolist())):
        for keyframe in keyframes.values():
            readings = np.frombuffer(keyframe.readings, READING)
            levels = (
                np.where(readings["packets"] > 0, readings["levels"], -(2**15)).max(axis=1) / STEPS_PER_DB
            )
            yield dict(zip(readings["landmark"].tolist(), levels.tolist(), strict=True))
