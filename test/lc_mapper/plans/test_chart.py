"""A plan is a first guess, which ten minutes of driving correct."""

from dataclasses import replace

import numpy as np
import pytest

from lc_mapper.charting.packing import READING, STEPS_PER_DB
from lc_mapper.plans.chart import chart_on_plan
from lc_navigation.places.atlas import IMPASSABLE, OCCUPANCY_STEPS
from lc_navigation.places.frames import map_frame
from lc_placement.floor import Floor
from lc_placement.starting import plan_of
from support.places import LOWER_DOOR, flat
from support.plans import beacons, keyframes_of, stretched
from support.sites import simulation


@pytest.fixture(scope="module")
def keyframes():
    return keyframes_of()


def chart_of(keyframes, listed=None, floor=None):
    return chart_on_plan(plan_of(floor or flat(), listed or beacons()), keyframes).chart


def near(x, y):
    return min(beacons(), key=lambda one: np.hypot(one.x - x, one.y - y))


def cell_at(atlas, place):
    return atlas.fine_cells(np.array([map_frame(atlas).inverse.of(place)]))[0]


def louder(keyframes, gain, stretch=1.0):
    def changed(packed):
        readings = np.frombuffer(packed.readings, READING).copy()
        levels = (readings["levels"] / STEPS_PER_DB + 62) * stretch - 62 + gain
        readings["levels"] = np.where(readings["packets"], levels * STEPS_PER_DB, 0)
        return packed._replace(readings=readings.tobytes())

    return {serial: changed(one) for serial, one in keyframes.items()}


@pytest.mark.parametrize("origin", [(0, 0, 0), (-30, 12, 0.7), (500_000, 5_600_000, 0)])
def test_a_plan_alone_gives_each_beacon_a_spot_in_the_plans_frame(origin):
    floor = Floor(flat().free, 0.1, origin)
    places = floor.to_metres(flat().to_grid([(one.x, one.y) for one in beacons()]))
    listed = [replace(one, x=x, y=y) for one, (x, y) in zip(beacons(), places.tolist(), strict=True)]
    atlas = chart_of({}, listed, floor).atlas
    spots = map_frame(atlas).of(atlas.spots[[atlas.index[one.id] for one in listed]])
    assert atlas.reached.all()
    assert abs(spots - places @ [1, 1j]).max() < 0.6


def test_a_right_plan_is_not_blamed(keyframes):
    fit = chart_of(keyframes).plan_fit
    assert (fit.scale, fit.swapped, fit.moved, fit.unheard) == (1, {}, {}, ())


@pytest.mark.parametrize("count", [30, 10_000])
def test_the_level_and_the_slope_come_from_what_is_heard(keyframes, count):
    some = dict(list(keyframes.items())[:count])
    usual, loud, steep = (chart_of(one).plan_fit for one in (some, louder(some, 18), louder(some, 0, 1.6)))
    assert loud.level - usual.level == pytest.approx(18, abs=3)
    assert steep.slope + steep.wall > 1.2 * (usual.slope + usual.wall)


def test_black_that_stops_no_radio_is_found_out(keyframes):
    sim = simulation(flat(), beacons(), sensor="measured")
    sim.sensor = simulation(Floor(np.ones_like(flat().free), 0.1), beacons(), sensor="measured").sensor
    assert chart_of(keyframes_of(sim)).plan_fit.wall < 2 < 4 < chart_of(keyframes).plan_fit.wall


def test_two_swapped_beacons_are_named(keyframes):
    first, second = near(0, 1), near(9, 5)
    ids = {first.id: second.id, second.id: first.id}
    fit = chart_of(keyframes, [replace(one, id=ids.get(one.id, one.id)) for one in beacons()]).plan_fit
    assert (fit.swapped, fit.moved, fit.scale) == (ids, {}, 1)


def test_a_beacon_in_the_wrong_room_is_found_and_robots_are_sent_to_where_it_is(keyframes):
    stray = near(0, 1)
    chart = chart_of(keyframes, [replace(one, x=7.0, y=2.7) if one is stray else one for one in beacons()])
    assert list(chart.plan_fit.moved) == [stray.id]
    spot = map_frame(chart.atlas).of(chart.atlas.spot_of(stray.id))
    assert abs(spot - complex(stray.x, stray.y)) < 1.5


def test_a_beacon_that_is_never_heard_is_named(keyframes):
    ghost = replace(near(0, 1), id=0xC00000000099, x=2.0, y=2.7)
    assert chart_of(keyframes, [*beacons(), ghost]).plan_fit.unheard == (ghost.id,)


@pytest.mark.parametrize("factor", [0.7, 1.5])
def test_a_wrong_scale_is_measured(keyframes, factor):
    floor, listed = stretched(factor)
    assert chart_of(keyframes, listed, floor).plan_fit.scale == pytest.approx(factor, rel=0.12)


def test_furniture_that_the_plan_lacks_is_learnt():
    sofa = (1.6, 3.0, 3.0, 3.8)
    atlas = chart_of(keyframes_of(simulation(flat(sofa), beacons(), sensor="measured"), 3000)).atlas
    rim = [cell_at(atlas, complex(x, y)) for x in np.arange(1.6, 3, 0.1) for y in (2.9, 3.0, 3.8, 3.9)]
    assert atlas.occupancy.take(rim).max() > OCCUPANCY_STEPS / 2
    assert atlas.occupancy.take(cell_at(atlas, 7 + 2.7j)) == chart_of({}).atlas.occupancy.take(rim).max() == 0


def test_a_door_that_the_plan_shows_shut_opens_once_robots_drive_through():
    plan, door = flat(LOWER_DOOR), [complex(4.5, y) for y in np.arange(0.6, 1.5, 0.1)]
    driven = keyframes_of(ticks=4000)
    before, after = chart_of({}, floor=plan).atlas, chart_of(driven, floor=plan).atlas
    assert before.cost.take([cell_at(before, one) for one in door]).min() == IMPASSABLE
    assert after.cost.take([cell_at(after, one) for one in door]).min() < IMPASSABLE
