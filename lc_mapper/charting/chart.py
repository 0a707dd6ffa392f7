"""From keyframes to a chart: the atlas for the robots, and what the server needs beside it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from lc_core.landmarks import Landmark
from lc_mapper.charting.drives import LONG_AGO, Drives, Poses, long_tracks
from lc_mapper.charting.extending import LastLayout
from lc_mapper.charting.fields import Field, fit_field
from lc_mapper.charting.framing import placement_of
from lc_mapper.charting.layout import FINEST, Layout
from lc_mapper.charting.packing import Packed
from lc_mapper.charting.plan_fit import PlanFit
from lc_mapper.charting.senders import KINDS
from lc_mapper.charting.spots import find_source, find_spot, spot_doubt
from lc_mapper.charting.thinning import superseded
from lc_mapper.charting.vetting import FEWEST_KEYFRAMES, vetted_layout
from lc_mapper.charting.walks import Walks, walks_between
from lc_mapper.charting.ways import Ways, find_ways
from lc_navigation.places import atlas as coding
from lc_navigation.places.atlas import CELL, FINE, Atlas, Points, Values
from lc_navigation.places.fleet_table import ROW
from lc_navigation.places.frames import fit_frame
from lc_navigation.protocol import LocalMap

__all__ = ["FEWEST_KEYFRAMES", "Chart", "Charted", "make_chart", "shortfalls"]

_RIM = 5  # cells of the radio grid kept around the outermost keyframe, so that the fields' margins fit
# Share of the keyframes around a place that must hear a beacon for the atlas to keep it there; stray packets
# would bloat the atlas.
_HEARD_SHARE = 0.15
# dB; a beacon that is this much weaker than another even at its own spot was never reached.
_MOST_BELOW_LOUDEST = 9.0
# dB by which a beacon at its spot may be fainter than the others at theirs and still count as reached; one on
# the ceiling is about 9 fainter.
_TOO_FAINT = 15.0
# dB by which a beacon may be weaker than another at its own spot, on a map that robots can also navigate
# without places; strict, since they have that other way.
_MOST_BELOW_LOUDEST_IF_PARTIAL = 1.0
# Cells across the square (2 m) in which a spot's floor must be well driven, on a map that robots can also
# navigate without places.
_SURROUNDINGS = 5
# Mean need around a spot below which robots prefer it to hopping; 1 is floor with no visits.
_SETTLED_NEED = 0.3
# Cost of a metre from which a cell is stored as impassable; far above any way that a robot would take.
_IMPASSABLE_COST = 1e5
_CLOSE, _CLOSE_PASSES = 0.7, 3  # metres from a beacon's spot, and the passes within them that are enough
_BEACON_NEED = 12.0  # of the floor around a spot with no such pass, where other floor with no visits has 1


class Chart(NamedTuple):
    """An atlas, and the costs of driving between neighbouring landmarks in it."""

    atlas: Atlas
    walks: Walks
    plan_fit: PlanFit | None = None  # if it was made on a floor plan
    layout: LastLayout | None = None


class Charted(NamedTuple):
    """The result of one charting."""

    chart: Chart | None  # None if there is too little driving
    superseded: list[int]  # the keyframes that the map can do without
    local_maps: Mapping[str, LocalMap | None] = {}  # of the named spots, by their drives


def make_chart(
    keyframes: Mapping[int, Packed], previous: Atlas | None, partial: bool, last: LastLayout | None = None
) -> Charted:
    """Chart keyframes, given by serial number with the oldest first, in a frame near the previous one.

    `last` is the layout of the previous chart, which may spare most of the work.
    """
    stubs = long_tracks(keyframes)[1]
    if not (vetted := vetted_layout(keyframes, last)):
        return Charted(None, stubs)
    serials, drives, layout, senders, mirrored, handed_on = vetted
    layout = _framed(drives, layout, previous)
    # What was left out is kept for as long as an owner may want to look into it, and no longer.
    unused = keyframes.keys() - {*serials.tolist(), *stubs}
    stubs += sorted(one for one in unused if one < max(keyframes) - LONG_AGO)
    corner = np.array([layout.steps.places.imag.max(), layout.steps.places.real.max()])
    rows, columns = (corner / CELL).astype(int) + _RIM + 1
    ways = find_ways(drives, layout, (rows, columns))
    atlas = _atlas(drives, layout, ways, partial)
    atlas = replace(
        atlas,
        left_out=coded_senders(senders),
        placement=placement_of(atlas, previous),
        mirrored=np.array(mirrored),
    )
    atlas.version  # noqa: B018 - packs it now, which is too slow for the server's own thread
    chart = Chart(atlas, walks_between(atlas, ways.cost), layout=handed_on)
    return Charted(chart, stubs + superseded(drives, layout, serials))


def coded_senders(senders: Mapping[Landmark, str]) -> NDArray[np.int64]:
    rows = [(one, KINDS.index(kind)) for one, kind in sorted(senders.items())]
    return np.array(rows, np.int64).reshape(-1, 2)


def _framed(drives: Drives, layout: Layout, previous: Atlas | None) -> Layout:
    """Turn a layout to fit the smallest box, which mostly aligns walls, and move it off the origin."""
    places = layout.keyframes.places
    turns = np.exp(1j * np.radians(np.arange(0, 90, 1.5)))
    boxes = [
        np.diff(np.percentile([one.real, one.imag], [0.5, 99.5], axis=1), axis=0)
        for one in np.outer(turns, places[::4])
    ]
    options = turns[np.argmin(np.prod(boxes, axis=2))] * 1j ** np.arange(4)
    turn = max(options, key=lambda one: np.ptp((places * one).real))
    if previous and (shared := [n for n, one in enumerate(drives.landmarks) if one in previous.index]):
        now = np.array([places[drives.heard[n].keyframes[drives.heard[n].levels.argmax()]] for n in shared])
        before = previous.spots[[previous.index[drives.landmarks[n]] for n in shared]]
        turn = options[abs(options - fit_frame(now, before).factor).argmin()]
    turned = layout.steps.places * turn
    shift = _RIM * CELL * (1 + 1j) - turned.real.min() - 1j * turned.imag.min()
    keyframes, steps = (Poses(one.places * turn + shift, one.headings + np.angle(turn)) for one in layout[:2])
    return layout._replace(keyframes=keyframes, steps=steps)


def _atlas(drives: Drives, layout: Layout, ways: Ways, partial: bool) -> Atlas:
    laws = [find_source(heard, layout.keyframes, FINEST, ways) for heard in drives.heard]
    fields = [
        fit_field(heard, layout.keyframes, FINEST, law) for heard, law in zip(drives.heard, laws, strict=True)
    ]
    present = np.zeros(ways.need.shape)
    for field in fields:
        np.maximum(part := present[_box(field)], field.weight, out=part)
    present = _spread(present)
    fingerprints = [_fingerprints(field, present[_box(field)]) for field in fields]
    spots, close = zip(
        *(find_spot(field, law.place, ways) for field, law in zip(fields, laws, strict=True)),
        strict=True,
    )
    need = np.maximum(ways.need, _need_at_beacons(drives, layout, spots, ways))
    atlas = Atlas(
        landmarks=np.array(drives.landmarks, np.int64),
        spots=np.array(spots),
        reached=np.array(close),
        boxes=np.array(
            [(one.corner.real, one.corner.imag, *one.level.shape[::-1]) for one in fields], np.int32
        ),
        faintest=np.array([np.percentile(one.levels, 10) - 2 for one in drives.heard])
        .clip(-127)
        .astype(np.int8),
        fingerprints=np.hstack(fingerprints),
        **coded_ways(ways._replace(need=need)),
        slip=np.array(layout.slip),
        partial=np.array(partial),
        robots=np.array([base.robot for base in drives.bases]),
        robot_rows=robot_rows(drives, layout),
        doubts=np.array([spot_doubt(law, spot) for law, spot in zip(laws, spots, strict=True)]),
    )
    return replace(atlas, reached=atlas.reached & _convincing(atlas))


def coded_ways(ways: Ways) -> dict[str, Any]:
    """Return the fields of an atlas that say where robots can drive. Its rim is closed."""
    steps = np.rint(np.log(ways.passing_cost) * coding.COST_STEPS)
    cost = np.where(ways.cost < _IMPASSABLE_COST, steps, coding.IMPASSABLE)
    occupancy = np.pad(ways.occupancy[1:-1, 1:-1], 1, constant_values=1)
    return {
        "need": np.rint(ways.need * coding.NEED_STEPS).astype(np.uint8),
        "occupancy": np.rint(occupancy * coding.OCCUPANCY_STEPS).astype(np.uint8),
        "cost": np.pad(cost[1:-1, 1:-1], 1, constant_values=coding.IMPASSABLE).astype(np.uint8),
        "cliffs": ways.cliffs,
        "felt": np.packbits(ways.felt),
    }


def _need_at_beacons(drives: Drives, layout: Layout, spots: Sequence[complex], ways: Ways) -> Values:
    """Trips end at beacons, and a beacon's place is known only as well as it was passed closely and often."""
    need, places = np.zeros(ways.need.shape), layout.keyframes.places
    for spot in spots:
        passes = np.count_nonzero(np.diff(np.flatnonzero(abs(places - spot) < _CLOSE), prepend=-9) > 4)
        row, column = round(spot.imag / CELL), round(spot.real / CELL)
        need[row - 1 : row + 2, column - 1 : column + 2] = _BEACON_NEED * max(1 - passes / _CLOSE_PASSES, 0)
    return np.asarray(need * (ways.occupancy[FINE // 2 :: FINE, FINE // 2 :: FINE] < 0.5))


def robot_rows(drives: Drives, layout: Layout) -> NDArray[np.void]:
    rows = np.zeros(len(drives.bases), ROW)
    robots = np.searchsorted(drives.names, [one.robot for one in drives.bases])
    rows["source"] = [one.source for one in drives.bases]
    rows["metres"] = np.bincount(drives.base_of, drives.distances)
    rows["wheels"], rows["slips"] = layout.calibrations, layout.slips
    rows["loudness"], rows["side_offset"] = layout.receivers[robots].T
    last = np.searchsorted(drives.robots, robots, "right") - 1
    rows["keyframe"] = drives.numbers[last]
    rows["place"], rows["heading"] = (one[drives.last_steps[last]] for one in layout.steps)
    return rows


def _spread(weights: Values) -> Values:
    """Blur keyframes on the radio grid. A faint, wide blur reaches the middle of a room that was circled."""
    near, wide = (ndimage.gaussian_filter(weights, cells, mode="constant") for cells in (1.5, 4.0))
    return np.asarray(near + wide / 20)


def _convincing(atlas: Atlas) -> NDArray[np.bool_]:
    """Whether each beacon is so loud at its spot that no wall seems to be between them.

    On a map that robots could navigate before it had places, they keep to the old way while in doubt.
    """
    levels, _ = atlas.expected(np.arange(len(atlas.spots)), atlas.spots)
    behind = levels.max(axis=1) - levels.diagonal()
    if not atlas.partial:
        return np.asarray((behind <= _MOST_BELOW_LOUDEST) & (shortfalls(atlas) <= _TOO_FAINT))
    cells = np.rint([atlas.spots.imag / CELL, atlas.spots.real / CELL]).astype(int)
    need = ndimage.uniform_filter(atlas.need / coding.NEED_STEPS, _SURROUNDINGS)[tuple(cells)]
    return np.asarray(
        (behind <= _MOST_BELOW_LOUDEST_IF_PARTIAL)
        & (shortfalls(atlas) <= _TOO_FAINT)
        & (need < _SETTLED_NEED)
    )


def shortfalls(atlas: Atlas) -> Values:
    """dB by which each beacon, at its own spot, is fainter than the louder ones are at theirs."""
    own = np.array(
        [atlas.expected(np.array([n]), atlas.spots[n : n + 1])[0][0, 0] for n in range(len(atlas.spots))]
    )
    return np.asarray(np.percentile(own, 75) - own if len(own) else own)


def _box(field: Field) -> tuple[slice, slice]:
    left, bottom, (height, width) = int(field.corner.real), int(field.corner.imag), field.level.shape
    return slice(bottom, bottom + height), slice(left, left + width)


def _fingerprints(field: Field, present: Values) -> NDArray[np.int8]:
    heard = _spread(field.weight) > _HEARD_SHARE * present + 1e-6
    return coded_field(field, heard)


def coded_field(field: Field, heard: NDArray[np.bool_]) -> NDArray[np.int8]:
    """Pack one beacon's box of `Atlas.fingerprints`. Its rim is unheard, as it stands for all beyond."""
    heard = np.pad(heard[1:-1, 1:-1], 1)
    gradient: Points = field.gradient * heard / coding.GRADIENT_STEP
    level = np.where(heard, np.clip(field.level, -127, 127), coding.UNHEARD)
    return np.asarray(np.rint(np.clip([level, gradient.real, gradient.imag], -128, 127)), np.int8).reshape(
        3, -1
    )
