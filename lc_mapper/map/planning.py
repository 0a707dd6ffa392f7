"""Giving a map its floor plan."""

from dataclasses import replace

import numpy as np

from lc_mapper.map.cartographer import chart_now
from lc_mapper.map.site_map import SiteMap
from lc_mapper.plans.floor_plan import FloorPlan
from lc_navigation.places.atlas import UNHEARD, Atlas
from lc_navigation.protocol import Hearing, Observation, Report, View

_TOGETHER = 3  # loudest beacons of a place that count as heard together; more would join rooms through walls


def adopt_plan(site: SiteMap, plan: FloorPlan) -> None:
    """Chart a map on this plan from now on. Its drives, names and closures stay."""
    plan = replace(plan, marks={one: mark for one, mark in plan.marks.items() if one not in site.banned})
    if site.places.plan and site.places.plan.packed == plan.packed:
        return
    site.places.plan = plan
    chart_now(site, even_if_current=True)
    assert site.places.atlas  # since a plan needs no driving
    new = {view for view in _predicted_views(site.places.atlas) if view not in site.complex.views}
    last_heard = dict(site.last_heard)
    site.record(Report((), list(map(Observation, sorted(new))), hearing=Hearing.RADIO_PLACES))
    site.last_heard = last_heard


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
