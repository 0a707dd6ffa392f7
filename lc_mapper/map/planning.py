"""Giving a map its floor plan."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lc_core.errors import InputError
from lc_mapper.map.cartographer import chart_now
from lc_mapper.map.closed_discs import point_of
from lc_mapper.map.markings import Place
from lc_mapper.map.reframing import carry_points
from lc_mapper.map.site_map import SiteMap
from lc_mapper.plans.floor_plan import FloorPlan
from lc_navigation.places.atlas import UNHEARD, Atlas
from lc_navigation.places.frames import Frame, fit_frame
from lc_navigation.protocol import Hearing, Observation, Report, View

_TOGETHER = 3  # loudest beacons of a place that count as heard together; more would join rooms through walls
_LEAST_SPAN = 2.0  # metres across the matched places; over less, their own errors would decide the turn
_MOST_STRETCH = 1.3  # factor by which a learnt metre may differ from the plan's, as on the worst wheels
# Metres by which a matched place may miss its point, and the share of the places' span that is added to that.
_MOST_MISS, _BEND = 1.2, 0.05
_CLEARLY_BETTER = 0.4  # share of the misses that must remain in a mirror image, for that to be blamed


def adopt_plan(site: SiteMap, plan: FloorPlan) -> None:
    """Chart a map on this plan from now on. Its drives, names and closures stay."""
    plan = replace(plan, marks={one: mark for one, mark in plan.marks.items() if one not in site.banned})
    former, before = site.places.plan, site.places.atlas
    if former and former.packed == plan.packed:
        return
    site.places.plan = plan
    site.places.drop_layout()
    chart_now(site, even_if_current=True)
    if not (atlas := site.places.atlas):
        raise InputError("the map has banned every beacon of the list")
    if before and not (former and former.frame == plan.frame):
        carry_points(site, before, atlas)
    new = {view for view in _predicted_views(atlas) if view not in site.complex.views}
    last_heard = dict(site.last_heard)
    site.record(Report((), list(map(Observation, sorted(new))), hearing=Hearing.RADIO_PLACES))
    site.last_heard = last_heard


def match_to_plan(site: SiteMap, plan: FloorPlan, matches: Mapping[Place, complex]) -> float:
    """Put a learnt map into a plan's frame, by places whose points on the plan are known.

    Robots go on navigating by what they have learnt. Return the metres by which the worst place misses.
    """
    chart = site.places.chart
    if not chart or chart.atlas.planned:
        cause = "is charted on a plan already; give --beacons" if chart else "has no places; explore by radio"
        raise InputError(f"the map {cause}")
    learnt = [point_of(site, place) for place in matches]
    for place, found in zip(matches, learnt, strict=True):
        if found is None:
            raise InputError(f"the map has not learnt where {site.name_of(place)} is")
    frame, miss = _matched_frame(np.array(learnt, complex), np.array(list(matches.values()), complex))
    atlas = replace(chart.atlas, placement=np.array(frame[:2], complex))
    site.places.plan, site.places.chart = replace(plan, marks={}), chart._replace(atlas=atlas)
    carry_points(site, chart.atlas, atlas)
    return miss


def _matched_frame(learnt: np.ndarray, points: np.ndarray) -> tuple[Frame, float]:
    span = float(abs(learnt[:, None] - learnt).max(initial=0))
    if span < _LEAST_SPAN:
        raise InputError(f"match at least two places that are {_LEAST_SPAN:g} m or more apart")
    frame, image = (fit_frame(learnt, points, scale=True, mirror=either) for either in (False, True))
    miss, mirrored_miss = (float(abs(one.of(learnt) - points).max()) for one in (frame, image))
    if miss > _MOST_MISS and mirrored_miss < _CLEARLY_BETTER * miss:
        raise InputError(
            "the matches fit a mirror image; check them, and that the robots' left is their left"
        )
    if miss > _MOST_MISS + _BEND * span:
        raise InputError(f"the matches disagree: at best, one is {miss:.1f} m off")
    if not 1 / _MOST_STRETCH < abs(frame.factor) < _MOST_STRETCH:
        raise InputError(
            f"the points are {abs(frame.factor):.2f} times as far apart as the places that robots learnt; "
            "check them, and the plan's scale"
        )
    return frame, miss


def _predicted_views(atlas: Atlas) -> set[View]:
    """The views that robots should have on the floor, which start the complex off. Each beacon is in one."""
    shape = atlas.need.shape
    levels, owners = np.full((_TOGETHER, *shape), float(UNHEARD)), np.zeros((_TOGETHER, *shape), np.int64)
    for number, (left, bottom, width, height) in enumerate(atlas.boxes.tolist()):
        box = slice(None), slice(bottom, bottom + height), slice(left, left + width)
        level = atlas.fingerprints[0, atlas.starts[number] : atlas.starts[number + 1]].reshape(height, width)
        rows, columns = np.nonzero(level > levels[box].min(axis=0))
        cells = levels[box].argmin(axis=0)[rows, columns], rows + bottom, columns + left
        levels[cells], owners[cells] = level[rows, columns], atlas.landmarks[number]
    loudest = np.unique(np.sort(owners[:, atlas.open_cells], axis=0), axis=1).T.tolist()
    views = {tuple(filter(None, view)) for view in loudest} - {()}
    return views | {(one,) for one in atlas.index.keys() - {one for view in views for one in view}}
