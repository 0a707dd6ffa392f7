"""Charts that build on the last one's layout, against the true poses and against charts from scratch."""

import numpy as np
import pytest

from lc_mapper.charting.chart import make_chart
from lc_mapper.map.cartographer import chart_now
from lc_mapper.map.drives import Selection, drop_drives
from lc_mapper.map.site_map import SiteMap
from lc_mapper.plans.chart import chart_on_plan
from lc_navigation.places.frames import map_frame
from lc_placement.starting import plan_of
from support.places import fitted, flat, hall_drive
from support.plans import beacons, keyframes_of


@pytest.fixture(autouse=True)
def _small_maps_too(monkeypatch):
    monkeypatch.setattr("lc_mapper.charting.extending.FEWEST_TO_EXTEND", 100)


def numbered(keyframes):
    return dict(enumerate(keyframes, 1))


def true_places(keyframes, truth):
    sizes = np.array([len(one.steps) // 9 for one in keyframes])
    return np.add.reduceat(truth, np.cumsum(sizes) - sizes) / sizes


def errors(chart, truth):
    truth = truth[chart.layout.serials - 1]
    return abs(fitted(chart.layout.poses.places, truth) - truth)


def after(earlier, keyframes):
    before = make_chart(numbered(earlier), None, False).chart
    return make_chart(numbered(keyframes), before.atlas, False, before.layout).chart


def test_a_known_robot_and_a_new_one_are_placed_as_well_as_from_scratch():
    (old, old_truth), (other, other_truth) = hall_drive("a", 5000), hall_drive("e", 700)
    keyframes, truth = old + other, true_places(old + other, old_truth + other_truth)
    chart, scratch = after(old[:-150], keyframes), make_chart(numbered(keyframes), None, False).chart
    assert (chart.layout.added, scratch.layout.added) == (150 + len(other), 0)
    assert np.median(errors(chart, truth)) < 1.15 * np.median(errors(scratch, truth))
    assert np.percentile(errors(chart, truth)[len(old) - 150 :], 95) < 0.7
    assert chart.atlas.fleet.offsets("e")


@pytest.mark.parametrize("new", ["more than there was", "on unmapped floor"])
def test_much_that_is_new_is_laid_out_from_scratch(new):
    old = hall_drive("a", 5000)[0]
    earlier, more = (old[:200], old[200:500]) if new.startswith("more") else (old[:400], [])
    more = more or hall_drive("e", 400, first_id=7)[0]
    chart = after(earlier, earlier + more)
    assert (chart.layout.added, len(chart.layout.serials)) == (0, len(earlier + more))


def test_a_layout_is_made_anew_once_as_much_was_added_as_it_holds():
    keyframes = hall_drive("a", 5000)[0][:400]
    last = make_chart(numbered(keyframes[:350]), None, False).chart.layout
    charts = [make_chart(numbered(keyframes), None, False, last._replace(added=n)).chart for n in (350, 351)]
    assert [one.layout.added for one in charts] == [400, 0]


def test_a_map_extends_its_chart_until_drives_are_dropped():
    keyframes, site = hall_drive("a", 5000)[0], SiteMap()
    for some in (keyframes[:350], keyframes[350:400], hall_drive("e", 700)[0][:40]):
        site.places.extend(some)
        chart_now(site)
    assert site.places.last_layout.added == 90
    drop_drives(site, Selection("e"))
    site.places.extend(keyframes[400:420])
    chart_now(site)
    assert site.places.last_layout.added == 0


def test_on_a_plan_only_the_new_drives_are_followed():
    plan, keyframes = plan_of(flat(), beacons()), keyframes_of()
    before = chart_on_plan(plan, dict(list(keyframes.items())[:-60])).chart
    chart, scratch = (chart_on_plan(plan, keyframes, last).chart for last in (before.layout, None))
    assert (chart.layout.added, scratch.layout.added) == (60, 0)
    ours, theirs = (map_frame(one.atlas).of(one.layout.poses.places) for one in (chart, scratch))
    assert np.percentile(abs(ours - theirs), 95) < 0.25
