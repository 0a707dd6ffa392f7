"""Localisers other than ours: what they are given, and a classic one to compare with."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lc_core.landmarks import Landmark
from lc_core.plugins import find_plugin
from lc_mapper.map.site_map import SiteMap
from lc_navigation.places.atlas import CELL, Values
from lc_navigation.places.frames import map_frame
from lc_sensing.percept import Levels

_MOST_ENTRIES = 10_000_000  # in the table of levels; a larger floor gives every second place, or fewer
_NEIGHBOURS = 8  # places whose mean is the estimate; about a square metre of them
_KEPT = 0.6  # share of a beacon's earlier level that is kept at each tick, which smooths its fading


class Fingerprints(NamedTuple):
    """What a map expects a robot to hear, for a localiser of your own. Coordinates are in the map's frame."""

    landmarks: tuple[Landmark, ...]
    """The beacons, in the order of the columns of `levels`."""
    beacons: Values
    """A row of x and y for each: its mark on the plan, or else the spot that robots have learnt."""
    places: Values
    """Rows of x and y all over the floor, 0.4 m apart unless the floor is very large."""
    levels: Values
    """The expected dBm, with a row for each place and a column for each beacon."""


class Moment(NamedTuple):
    """About half a second of one robot's log."""

    time: float
    """Seconds, at its end."""
    advance: float
    """Metres driven, by the log's commands or odometry; 0 if the log does not say."""
    turn: float
    """Radians turned to the left, in the same way."""
    levels: Levels
    """For each beacon that was heard: its mean `level` in dBm, and those at the `left` and the `right`."""


Follow = Callable[[Moment], tuple[float, float] | None]  # returns x and y, or None while it cannot tell
MakeLocaliser = Callable[[Fingerprints], Follow]  # is called once for each robot


def find_localiser(name: str) -> MakeLocaliser:
    return nearest_neighbours if name == "nearest" else find_plugin("localiser", name, ("default", "nearest"))


def fingerprints_of(site: SiteMap) -> Fingerprints:
    atlas, marks = site.places.atlas, site.places.plan.marks if site.places.plan else {}
    assert atlas  # the caller has checked
    frame, cells = map_frame(atlas), np.asarray(np.argwhere(atlas.open_cells) @ [1j, 1] * CELL, complex)
    cells = cells[:: len(cells) * len(atlas.index) // _MOST_ENTRIES + 1]
    beacons = [
        marks[one].place if one in marks else frame.of(atlas.spots[n]) for one, n in atlas.index.items()
    ]
    levels = atlas.expected(np.arange(len(beacons)), cells)[0]
    return Fingerprints(tuple(atlas.index), _as_rows(np.array(beacons)), _as_rows(frame.of(cells)), levels)


def _as_rows(places: NDArray[np.complex128]) -> Values:
    return np.column_stack([places.real, places.imag])


def nearest_neighbours(known: Fingerprints) -> Follow:
    """The mean of the places that sound most alike, apart from a common gain. It ignores the motion.

    This is the method of Bahl and Padmanabhan's RADAR (INFOCOM 2000).
    """
    columns = {landmark: number for number, landmark in enumerate(known.landmarks)}
    smoothed: Mapping[int, float] = {}

    def follow(moment: Moment) -> tuple[float, float] | None:
        nonlocal smoothed
        heard = {columns[one]: its.level for one, its in moment.levels.items() if one in columns}
        if heard:
            smoothed = {
                one: _KEPT * smoothed.get(one, level) + (1 - _KEPT) * level for one, level in heard.items()
            }
        if not smoothed:
            return None
        misfits = (known.levels[:, list(smoothed)] - list(smoothed.values())).var(axis=1)
        x, y = known.places[np.argsort(misfits)[:_NEIGHBOURS]].mean(axis=0).tolist()
        return x, y

    return follow
