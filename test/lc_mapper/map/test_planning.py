"""The map's frame: on a plan, after a match, and from chart to chart."""

import cmath
from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest

from lc_core.errors import InputError
from lc_core.points import Point, point_at
from lc_mapper.charting.framing import placement_of
from lc_mapper.map import keep_out
from lc_mapper.map.cartographer import chart_now
from lc_mapper.map.editing import forget_landmark, name_point
from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import write_map
from lc_mapper.map.merging import merge
from lc_mapper.map.planning import match_to_plan
from lc_navigation.places.frames import frame_name, map_frame
from lc_placement.starting import plan_of, put_on_plan
from support.places import UPPER_DOOR, flat, released_flat
from support.plans import beacons, keyframes_of, planned_site, stretched
from support.working import Workplace

TRUE = {one.id: complex(one.x, one.y) for one in beacons()}
LEFTMOST, RIGHTMOST = min(TRUE, key=lambda one: TRUE[one].real), max(TRUE, key=lambda one: TRUE[one].real)


def spots_of(site):
    atlas = site.places.atlas
    return {one: map_frame(atlas).of(atlas.spots[number]) for one, number in atlas.index.items()}


def worst_miss(site, places=TRUE):
    return max(abs(at - places[one]) for one, at in spots_of(site).items())


@pytest.fixture
def learnt_with_points():
    """A learnt map with a spot and a closure that were given as points, at two of its beacons."""
    site = released_flat()[1]
    site.closures = ()
    left, right = (spots_of(site)[one] for one in (LEFTMOST, RIGHTMOST))
    name_point(site, "Desk", point_at(left.real, left.imag, cmath.phase(right - left)))
    keep_out.close(site, (point_at(right.real, right.imag),), 0, 0, 0.5)
    return site


def assert_points_stay_at_their_beacons(site):
    left, right = (spots_of(site)[one] for one in (LEFTMOST, RIGHTMOST))
    desk = site.spots["desk"].point
    assert abs(desk.place - left) < 0.5
    assert abs(cmath.phase(cmath.rect(1, desk.heading) / (right - left))) < 0.3
    assert abs(site.closures[0].ends[0].place - right) < 0.5


def test_a_plan_and_its_points_are_stored(tmp_path):
    site = planned_site()
    name_point(site, "Desk", Point(7, 2, 1.5))
    keep_out.close(site, (Point(2, 2),), 0, 0, 0.5)
    write_map(tmp_path / "map.db", site)
    again = read_map(tmp_path / "map.db")
    assert again.places.plan.packed == site.places.plan.packed
    assert (again.places.atlas.version, again.places.chart.plan_fit) == (
        site.places.atlas.version,
        site.places.chart.plan_fit,
    )
    assert (again.spots, again.closures) == (site.spots, site.closures)


def test_a_released_map_goes_onto_a_plan_with_its_drives_and_points(learnt_with_points):
    site, drives = learnt_with_points, len(learnt_with_points.places.keyframes)
    assert put_on_plan(site, plan_of(flat(), beacons()), beacons()) == ""
    assert worst_miss(site) < 0.6
    assert len(site.places.keyframes) > 0.8 * drives
    assert_points_stay_at_their_beacons(site)


def test_two_matched_beacons_give_a_learnt_map_the_plans_frame_for_good(learnt_with_points):
    site = learnt_with_points
    match_to_plan(site, plan_of(flat(), []), {one: TRUE[one] for one in (LEFTMOST, RIGHTMOST)})
    assert worst_miss(site) < 1.2
    assert_points_stay_at_their_beacons(site)
    day = Workplace(flat(), beacons(), site, "measured").day([(2, 2, 0)])
    assert day.finish(day.errand("7,2.7")).ok
    assert day.gap(7, 2.7) < 1
    chart_now(site, even_if_current=True)
    assert worst_miss(site) < 1.2
    assert not site.places.atlas.planned


def test_a_few_surveyed_beacons_only_give_the_frame():
    site, few = released_flat()[1], [one for one in beacons() if one.id in (LEFTMOST, RIGHTMOST)]
    assert "only 2 of the map's 8 beacons" in put_on_plan(site, plan_of(flat(), few), few)
    assert len(spots_of(site)) == 8
    assert worst_miss(site) < 1.2


@pytest.mark.parametrize(
    ("matches", "cause"),
    [
        ({LEFTMOST: 0j}, "at least two places"),
        ({LEFTMOST: 0j, RIGHTMOST: 30 + 0j}, "times as far apart"),
        ({one: at.conjugate() for one, at in TRUE.items()}, "mirror image"),
        (TRUE | {LEFTMOST: TRUE[RIGHTMOST], RIGHTMOST: TRUE[LEFTMOST]}, "disagree"),
    ],
)
def test_matches_that_cannot_be_right_change_nothing(matches, cause):
    site = released_flat()[1]
    with pytest.raises(InputError, match=cause):
        match_to_plan(site, plan_of(flat(), []), matches)
    assert site.places.plan is None


def test_points_follow_a_corrected_scale_and_stay_if_only_a_beacon_is_corrected():
    floor, listed = stretched(1.5)
    site = planned_site(listed, floor)
    name_point(site, "Desk", Point(10.5, 3))
    put_on_plan(site, plan_of(flat(), beacons()), beacons())
    assert abs((desk := site.spots["desk"].point).place - (7 + 2j)) < 0.3
    moved = [replace(one, x=6.0, y=2.0) if one.id == RIGHTMOST else one for one in beacons()]
    put_on_plan(site, plan_of(flat(), moved), moved)
    assert site.spots["desk"].point == desk


def test_with_no_plan_a_chart_keeps_the_frame_of_the_last():
    site = released_flat()[1]
    keyframes = dict(site.places.keyframes)
    site.places.keyframes = dict(list(keyframes.items())[: len(keyframes) * 2 // 3])
    chart_now(site, even_if_current=True)
    site.places.chart = site.places.chart._replace(
        atlas=replace(site.places.atlas, placement=np.array([cmath.rect(1, 2.0), 40 - 7j]))
    )
    before, site.places.keyframes = spots_of(site), keyframes
    chart_now(site, even_if_current=True)
    assert np.median([abs(at - before[one]) for one, at in spots_of(site).items()]) < 0.3


def test_a_map_that_changes_its_shape_is_turned_along_its_walls():
    atlas = released_flat()[1].places.atlas
    tilted = replace(atlas, placement=np.array([cmath.rect(1, 1.9), 5]))
    bent = replace(tilted, spots=atlas.spots + 1.5 * 1j ** np.arange(8))
    assert placement_of(atlas, tilted) == pytest.approx(tilted.placement)
    assert placement_of(atlas, bent)[0] == pytest.approx(1j)


def test_only_a_frame_with_metres_and_the_right_hand_is_called_map():
    atlas = planned_site().places.atlas
    names = [frame_name("map", one) for one in (atlas, replace(atlas, mirrored=np.array(True)), None)]
    assert names == ["map", "landmark_complex", "landmark_complex"]


def test_a_forgotten_beacon_leaves_the_plan():
    site = planned_site()
    forget_landmark(site, LEFTMOST, ban=True)
    put_on_plan(site, plan_of(flat(), beacons()), beacons())
    chart_now(site, even_if_current=True)
    assert spots_of(site).keys() == TRUE.keys() - {LEFTMOST}


def test_maps_on_one_plan_merge_on_it():
    first, second = planned_site(), planned_site()
    name_point(first, "Desk", Point(7, 2))
    second.places.extend(keyframes_of(ticks=400).values())
    merged = merge([first, second])[0]
    assert (merged.places.plan.packed, merged.spots["desk"].point) == (first.places.plan.packed, Point(7, 2))
    assert len(merged.places.atlas.robots) == 1
    for other in (planned_site(floor=flat(UPPER_DOOR)), released_flat()[1]):
        with pytest.raises(InputError, match="not on one floor plan"):
            merge([first, other])


def test_the_points_of_a_learnt_map_keep_their_places_in_a_merged_one(learnt_with_points):
    site = learnt_with_points
    match_to_plan(site, plan_of(flat(), []), {one: 1j * TRUE[one] + 50 for one in (LEFTMOST, RIGHTMOST)})
    site.places.plan, spots = None, deepcopy(site.spots)
    assert_points_stay_at_their_beacons(merge([site])[0])
    assert site.spots == spots
