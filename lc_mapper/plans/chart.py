"""From a floor plan, and any keyframes, to a chart."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from lc_core.landmarks import Landmark
from lc_mapper.charting import senders
from lc_mapper.charting.chart import Chart, Charted, coded_field, coded_senders, coded_ways, robot_rows
from lc_mapper.charting.drives import Drives, long_tracks
from lc_mapper.charting.extending import LastLayout, Recalled, handed_on
from lc_mapper.charting.faults import imagined, mirrored
from lc_mapper.charting.fields import Field
from lc_mapper.charting.layout import Layout, trust_of
from lc_mapper.charting.packing import Packed
from lc_mapper.charting.plan_fit import PlanFit
from lc_mapper.charting.receivers import even_out_roughly
from lc_mapper.charting.thinning import superseded
from lc_mapper.charting.vetting import phones_in
from lc_mapper.charting.walks import walks_between
from lc_mapper.charting.ways import Ways
from lc_mapper.plans import checks
from lc_mapper.plans.calibration import law_without_poses
from lc_mapper.plans.floor_plan import FloorPlan
from lc_mapper.plans.ground import Ground, ground_of
from lc_mapper.plans.layout import adjusted_on_plan, first_poses
from lc_mapper.plans.propagation import Paths, RadioLaw, all_paths
from lc_mapper.plans.radio_map import RadioMap
from lc_mapper.plans.scale import notable, plan_scale
from lc_mapper.plans.ways import corrected_ways, planned_ways
from lc_navigation.places.atlas import FINE, FINE_CELL, Atlas

FEWEST_TO_PLACE = 60  # keyframes, about 20 m; with fewer, only the radio's law is fitted
_ROUNDS = 3  # of laying out and examining; a third is needed only if two faults hide each other
_SPEED_DOUBT = 0.03  # share by which a robot's own metre is expected to be off
_FARTHEST = 1.5  # metres from a beacon to its spot; if no robot fits that near, it cannot be reached
# Metres by which a spot may be farther from its beacon for e times less cost, which keeps it off the wall.
_ROOM_WORTH = 0.15
_SPOT_DOUBT = 0.3  # metres by which people hang a beacon off its mark
_UNKNOWN_SLIP = 1.0  # factor on the usual noise of wheels that no chart has seen yet


def chart_on_plan(
    plan: FloorPlan, keyframes: Mapping[int, Packed], last: LastLayout | None = None
) -> Charted:
    """Chart keyframes, given by serial number with the oldest first. There may be none.

    `last` is the layout of the previous chart on this plan, which may spare most of the work.
    """
    ground = ground_of(plan)
    paths, ways = _planned(ground)
    radio = RadioMap(RadioLaw(), paths)
    serials, stubs = long_tracks(keyframes)
    left_out = {one: kind for one, kind in phones_in(keyframes).items() if one not in paths}
    if len(serials) >= FEWEST_TO_PLACE:
        serials, riders = _sound(serials, keyframes, left_out)
        left_out |= dict.fromkeys(riders, senders.RIDES_ALONG)
    chosen = [keyframes[one] for one in serials]
    drives = Drives(chosen).without(left_out).only(paths) if len(serials) >= FEWEST_TO_PLACE else None
    if not (drives and drives.landmarks):
        if keyframes:
            drives = Drives(sorted(keyframes.values(), key=lambda one: one.robot), seldom=1)
            radio = replace(radio, law=law_without_poses(drives, paths, _floor(ground, ways)))
        return Charted(_finished(_atlas(ground, radio, ways), ways, PlanFit(*radio.law[:3])), stubs)
    recalled = last.look_up(np.array(serials), drives) if last else None
    if not (last and recalled and last.suits(recalled.known)):
        last = recalled = None
    drives, layout, radio, fit = _laid_out(ground, ways, chosen, left_out, recalled)
    trust, ways = trust_of(layout.misfits), corrected_ways(ground, ways, drives, layout)
    learnt = {
        landmark: radio.learnt_field(landmark, heard, layout.keyframes, trust)
        for landmark, heard in zip(drives.landmarks, drives.heard, strict=True)
    }
    rows = robot_rows(drives, layout)
    rows["keyframe"] = -1  # a robot's belief outlasts a new chart on the same plan, and needs no fix
    atlas = replace(
        _atlas(ground, radio, ways, learnt),
        slip=np.array(layout.slip),
        robots=np.array([base.robot for base in drives.bases]),
        robot_rows=rows,
        left_out=coded_senders(left_out),
    )
    kept = handed_on(np.array(serials), drives, layout, frozenset(), last)
    return Charted(
        _finished(atlas, ways, fit)._replace(layout=kept),
        stubs + superseded(drives, layout, np.array(serials)),
    )


@lru_cache(maxsize=1)
def _planned(ground: Ground) -> tuple[dict[Landmark, Paths], Ways]:
    return dict(zip(ground.landmarks, all_paths(ground), strict=True)), planned_ways(ground)


def _floor(ground: Ground, ways: Ways) -> np.ndarray:
    """Places all over the floor."""
    middles = ways.driven[FINE // 2 :: FINE, FINE // 2 :: FINE]
    return np.asarray(ground.radio_places[middles] if middles.any() else ground.fine_places[ways.driven])


def _sound(
    serials: list[int], keyframes: Mapping[int, Packed], left_out: Mapping[Landmark, str]
) -> tuple[list[int], set[Landmark]]:
    """The keyframes of robots that really drove as they say, and the senders that ride along."""
    drives = Drives([keyframes[one] for one in serials]).without(left_out)
    riders = set(senders.riders(drives)) if drives.landmarks else set()
    if not (drives := drives.without(riders)).landmarks:
        return [], riders
    unsound = imagined(drives) | mirrored(drives)[drives.robots]
    sound = {one: keyframes[one] for one in sorted(np.array(serials)[~unsound].tolist())}
    return long_tracks(sound)[0], riders


def _laid_out(
    ground: Ground,
    ways: Ways,
    keyframes: Sequence[Packed],
    left_out: Mapping[Landmark, str],
    recalled: Recalled | None,
) -> tuple[Drives, Layout, RadioMap, PlanFit]:
    """A misplaced beacon misleads the layout, so that is made anew once one is found."""
    paths = marked = _planned(ground)[0]
    findings = checks.Findings()
    for _ in range(_ROUNDS):
        everything = Drives(keyframes).without(left_out)
        rough, drives = even_out_roughly(everything), everything.only(paths)
        radio = RadioMap(law_without_poses(drives, paths, _floor(ground, ways)), paths)
        atlas = _atlas(ground, radio, ways)
        scale = plan_scale(ground, radio, atlas, keyframes)
        poses = first_poses(atlas, keyframes, drives, scale, recalled)
        layout, radio = adjusted_on_plan(ground, radio, drives, poses, scale, _SPEED_DOUBT)
        layout = layout._replace(receivers=layout.receivers + rough)
        before, findings = findings, checks.examine(ground, marked, radio, everything, layout)
        paths = {**marked, **findings.paths}
        if findings.paths.keys() == before.paths.keys():
            break
    radio = replace(radio, paths=paths)
    fit = findings.as_fit(ground, radio.law, notable(scale, drives))
    return everything.only(paths), layout, radio, fit


def _atlas(
    ground: Ground, radio: RadioMap, ways: Ways, learnt: Mapping[Landmark, Field] | None = None
) -> Atlas:
    landmarks, boxes, faintest, fingerprints = sorted(radio.paths), [], [], []
    for landmark in landmarks:
        field = (learnt or {}).get(landmark) or radio.lawful_field(landmark)
        boxes.append((field.corner.real, field.corner.imag, *field.level.shape[::-1]))
        faintest.append(np.percentile(field.level, 10))
        fingerprints.append(coded_field(field, np.ones(field.level.shape, bool)))
    spots, reached = zip(*(_spot(ground, ways, radio.paths[one].beacon) for one in landmarks), strict=True)
    return Atlas(
        landmarks=np.array(landmarks, np.int64),
        spots=np.array(spots),
        reached=np.array(reached),
        boxes=np.array(boxes, np.int32),
        faintest=np.clip(faintest, -127, 127).astype(np.int8),
        fingerprints=np.hstack(fingerprints),
        slip=np.array(_UNKNOWN_SLIP),
        partial=np.array(False),
        doubts=np.full(len(landmarks), _SPOT_DOUBT),
        placement=np.array(ground.frame[:2], complex),
        planned=np.array(True),
        **coded_ways(ways),
    )


def _spot(ground: Ground, ways: Ways, beacon: complex) -> tuple[complex, bool]:
    """The roomy place nearest to a beacon and in sight of it, and whether there is one.

    Only the plan's own costs count, so that the spot stays put while furniture comes and goes.
    """
    steps = np.arange(-round(_FARTHEST / FINE_CELL), round(_FARTHEST / FINE_CELL) + 1)
    grid = (np.rint(beacon / FINE_CELL) + np.add.outer(steps, 1j * steps)).ravel()
    rows, columns = (np.asarray(one + FINE // 2, np.intp) for one in (grid.imag, grid.real))
    cells, places = np.ravel_multi_index((rows, columns), ways.cost.shape, mode="clip"), grid * FINE_CELL
    usable = ways.driven.take(cells) & (abs(places - beacon) <= _FARTHEST)
    if not usable.any():
        return beacon, False
    places, costs = places[usable], np.minimum(_planned(ground)[1].cost.take(cells[usable]), 1e3)
    unease = abs(places - beacon) + _ROOM_WORTH * np.log(costs) + _FARTHEST * ~ground.in_sight(beacon, places)
    return complex(places[unease.argmin()]), True


def _finished(atlas: Atlas, ways: Ways, fit: PlanFit) -> Chart:
    atlas.version  # noqa: B018 - packs it now, which is too slow for the server's own thread
    return Chart(atlas, walks_between(atlas, ways.cost), fit)
