"""Adding new drives to the last chart's layout, which takes far fewer steps than a layout from scratch."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lc_mapper.charting.adjustment import Fit
from lc_mapper.charting.drives import Base, Drives, Poses
from lc_mapper.charting.first_guess import first_guess, straightened
from lc_mapper.charting.headings import nearness
from lc_mapper.charting.layout import FINEST, LOOSENESSES, Adjustment, Layout, Stage
from lc_mapper.charting.loops import Loops
from lc_mapper.charting.packing import Packed
from lc_mapper.charting.receivers import even_out_receivers, even_out_roughly, take_out
from lc_mapper.charting.walls import find_chords
from lc_navigation.places.atlas import Indices, Values

# Keyframes, some 300 m² of explored floor, below which a layout from scratch takes only seconds.
FEWEST_TO_EXTEND = 6000
_MOST_NEW = 0.4  # share of the keyframes that may be new; more would outweigh the old ones
_VISITED = 10.0  # old keyframes beside a beacon, from which the floor there counts as mapped
# Share of the new keyframes that may lie on unmapped floor. More may close loops, and so reshape the whole.
_MOST_UNMAPPED = 0.1
# The steps of an extension. On the hospital, more than twice as many make the map a twentieth better.
_COARSE = Stage(2, (2.0, 1.2), 2.5, 0.8, 0.2, 0.0), Stage(1, (2.0, 0.8), 1.2, 1.5, 0.12, 0.7)
_NO_LOOPS = Loops(*np.zeros((2, 0), np.intp))  # the mapped floor holds new drives better than loops would
_FINE = Stage(1, FINEST, 1.0, 1.5, 0.06, 0.3)  # the last of them


class Recalled(NamedTuple):
    """The last chart's poses for some keyframes. Only those that are `known` mean anything."""

    poses: Poses
    known: NDArray[np.bool_]


class LastLayout(NamedTuple):
    """What a chart hands on to the next one. It is not stored, so a server's first chart is from scratch."""

    serials: Indices  # ascending
    poses: Poses  # of those keyframes
    wheels: dict[Base, tuple[Values, Values]]  # the calibration and the slips
    receivers: dict[str, Values]  # by robot
    rejected: frozenset[int]  # the serial numbers of the keyframes that were not believed
    added: int  # keyframes since the last layout from scratch

    def look_up(self, serials: Indices, drives: Drives) -> Recalled:
        """A keyframe counts as known only if all before it in its unbroken drive are too."""
        places = np.searchsorted(self.serials, serials).clip(max=len(self.serials) - 1)
        each = np.arange(len(serials))
        last_unknown = np.maximum.accumulate(np.where(self.serials[places] == serials, -1, each))
        known = last_unknown < np.maximum.accumulate(np.where(drives.joined, 0, each))
        return Recalled(Poses(self.poses.places[places], self.poses.headings[places]), known)

    def suits(self, known: NDArray[np.bool_]) -> bool:
        """Once as much has been added as the map holds, it is laid out anew, so that no mistake lasts."""
        new = np.count_nonzero(~known)
        return bool(0 < new <= _MOST_NEW * len(known) and self.added + new <= len(known))

    def recall_wheels(self, drives: Drives, calibrations: Values, slips: Values) -> None:
        """Fill in the rows of the robots that are known."""
        for number, base in enumerate(drives.bases):
            if base in self.wheels:
                calibrations[number], slips[number] = self.wheels[base]


def handed_on(
    serials: Indices, drives: Drives, layout: Layout, rejected: frozenset[int], extends: LastLayout | None
) -> LastLayout | None:
    """Return None if the next chart had better start from scratch."""
    if len(serials) < FEWEST_TO_EXTEND or not layout.whole:
        return None
    order = np.argsort(serials)
    return LastLayout(
        serials[order],
        Poses(layout.keyframes.places[order], layout.keyframes.headings[order]),
        dict(zip(drives.bases, zip(layout.calibrations, layout.slips, strict=True), strict=True)),
        dict(zip(drives.names.tolist(), layout.receivers, strict=True)),
        rejected,
        extends.added + len(np.setdiff1d(serials, extends.serials)) if extends else 0,
    )


def extended(
    last: LastLayout, serials: Indices, drives: Drives, keyframes: Sequence[Packed]
) -> Layout | None:
    """Lay out `drives`, which hold these keyframes. Return None if too much is new for that."""
    poses, known = last.look_up(serials, drives)
    near = nearness(drives)
    if not last.suits(known) or np.mean((near @ (near.T @ known))[~known] < _VISITED) > _MOST_UNMAPPED:
        return None
    # Each new drive is reckoned from the last known keyframe before it, if it has one.
    onward = np.flatnonzero(~known | np.append((~known & drives.joined)[1:], False))
    new = Drives([keyframes[one] for one in onward.tolist()], seldom=1).only(set(drives.landmarks))
    reckoned = straightened(new, _NO_LOOPS)[0]
    _attach(poses, onward, reckoned.poses, known[onward] | ~drives.joined[onward])

    calibrations, slips = drives.nominal_calibrations(), np.ones((len(drives.bases), 2))
    own = [drives.bases.index(base) for base in new.bases]
    calibrations[own], slips[own] = reckoned.calibrations, reckoned.slips
    last.recall_wheels(drives, calibrations, slips)
    receivers = np.array([last.receivers.get(name, np.zeros(2)) for name in drives.names.tolist()])
    receivers = take_out(drives, receivers) + even_out_roughly(drives)

    fit, chords = Fit(poses, calibrations, slips), find_chords(drives, calibrations, slips)
    guess = first_guess(drives, fit, chords, LOOSENESSES[0], known)
    adjustment = Adjustment(drives, fit, guess, chords, _NO_LOOPS)
    for stage in _COARSE:
        adjustment.run(stage)
    if not last.receivers.keys() >= set(drives.names.tolist()):
        receivers += even_out_receivers(drives, adjustment.fit.poses)
    adjustment.run(_FINE)
    return adjustment.layout(receivers)


def _attach(poses: Poses, onward: Indices, reckoned: Poses, firsts: NDArray[np.bool_]) -> None:
    """Give the keyframes `onward` the reckoned shapes, each beginning at the pose of one of the `firsts`."""
    first = np.maximum.accumulate(np.where(firsts, np.arange(len(onward)), 0))
    turn = poses.headings[onward[first]] - reckoned.headings[first]
    offsets = (reckoned.places - reckoned.places[first]) * np.exp(1j * turn)
    poses.places[onward] = poses.places[onward[first]] + offsets
    poses.headings[onward] = reckoned.headings + turn
