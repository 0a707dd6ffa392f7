"""How much louder than the rest of the fleet each robot's receivers read."""

import numpy as np

from lc_mapper.charting.drives import Drives, Poses
from lc_mapper.charting.fields import fit_field
from lc_navigation.places.atlas import Values

_SCALES = 3.0, 1.5  # metres of smoothing; coarse, so that a robot is compared with others and not with itself
_PLAINLY_DIFFERENT = 7.0  # dB between two robots that their different rooms would not explain
_PRIOR_READINGS = 100.0  # that an offset of 0 counts as; one beacon's passing error lasts for several


def even_out_receivers(drives: Drives, poses: Poses) -> Values:
    """Take each robot's offsets out of its readings. Return them in dB: of its level, and of left over right.

    One call finds only the share of an offset that the others' driving shows, so it is repeated.
    """
    count = len(drives.names)
    sums, readings = np.zeros((2, count, 2))
    for heard in drives.heard:
        field, robots = fit_field(heard, poses, _SCALES), drives.robots[heard.keyframes]
        lefts, paired = 1j * np.exp(1j * poses.headings[heard.keyframes]), heard.pairs > 0
        louder = heard.levels - field.level.take(field.cells)
        sideways = (heard.differences - (field.gradient.take(field.cells) * lefts.conj()).real) * paired
        sums += np.column_stack([np.bincount(robots, one, count) for one in (louder, sideways)])
        readings += np.column_stack([np.bincount(robots, one, count) for one in (None, paired)])
    change = sums / (readings + _PRIOR_READINGS)
    return take_out(drives, change)


def even_out_roughly(drives: Drives) -> Values:
    """The same before there are poses: a robot's loudest beacon is about as loud as any other robot's."""
    loudest = drives.matrix([one.levels + 200 for one in drives.heard]).max(axis=1).toarray().ravel()
    usual = np.array([np.median(loudest[drives.robots == robot]) for robot in range(len(drives.names))])
    louder = usual - np.median(usual[drives.robots])
    return take_out(drives, np.column_stack([louder * (abs(louder) > _PLAINLY_DIFFERENT), 0 * louder]))


def take_out(drives: Drives, offsets: Values) -> Values:
    """Take these offsets out of the readings, and return them."""
    for heard in drives.heard:
        own = offsets[drives.robots[heard.keyframes]]
        heard.levels[:] -= own[:, 0]
        heard.differences[:] -= own[:, 1] * (heard.pairs > 0)
    return offsets
