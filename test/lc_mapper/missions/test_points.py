"""Goals, spots and closures that are given as coordinates, on a plan that no robot has explored."""

import math

import pytest

from lc_core.points import Point
from lc_mapper.fleet.upkeep.suspects import suspects
from lc_mapper.map import keep_out
from lc_mapper.map.editing import name_point
from lc_mapper.routes.graph import Graph
from lc_navigation.protocol import Code, RequestError
from support.places import LOWER_DOOR, flat
from support.plans import planned_workplace


def heading_error(day, wanted):
    return abs(math.remainder(day.sim.world.pose(day.bodies[0])[2] - wanted, math.tau))


@pytest.mark.parametrize("heading", [-2.0, 1.0])
def test_the_first_trip_ends_at_a_point_and_faces_as_asked(heading):
    day = planned_workplace().day([(1.5, 2.7, 2)])
    assert day.finish(day.errand(f"7,2.7,{heading}")).ok
    assert day.gap(7, 2.7) < 1
    assert heading_error(day, heading) < 0.5


def test_a_named_point_is_a_spot_with_its_heading():
    workplace = planned_workplace()
    name_point(workplace.site, "Desk", Point(2, 4, 3.0))
    day = workplace.day([(7, 1, 0)])
    assert day.finish(day.errand("desk")).ok
    assert day.gap(2, 4) < 1.2  # a first trip into an open room, with no odometry
    assert heading_error(day, 3.0) < 0.5


def test_a_closed_point_sends_robots_through_the_other_door():
    workplace = planned_workplace()
    keep_out.close(workplace.site, (Point(4.5, 1.0),), 0, 0, 0.8)
    day = workplace.day([(1.5, 1.2, 0)])
    assert day.finish(day.errand("7.5,1.2")).ok
    assert day.nearest_pass(4.5, 4.35) < 0.5 < day.nearest_pass(4.5, 1.0)


def test_a_door_that_is_shut_against_the_plan_is_gone_round():
    day = planned_workplace(flat(LOWER_DOOR)).day([(1.5, 1.2, 0)])
    assert day.finish(day.errand("7,0.8")).ok
    assert day.gap(7, 0.8) < 1


@pytest.mark.parametrize(("goal", "cause"), [("65,2", "is outside the map"), ("-1,2", "is in a wall")])
def test_a_point_off_the_floor_is_refused(goal, cause):
    day = planned_workplace().day([(1.5, 1.2, 0)])
    with pytest.raises(RequestError, match=cause) as refusal:
        day.errand(goal)
    assert refusal.value.outcome.code is Code.UNREACHABLE


def test_a_map_with_no_metres_refuses_points(ring_site):
    with pytest.raises(RequestError, match="has no coordinates yet"):
        ring_site.day(1).errand("1,1")


def test_trips_in_one_room_cast_no_suspicion_on_the_beacons_of_another():
    day = planned_workplace().day([(7, 4, 0)])
    assert day.finish(day.errand("1.5,4"), day.errand("1,1", "3,4", "3,1", laps=4)).ok
    assert suspects(day.site, Graph(day.site)) == {}
