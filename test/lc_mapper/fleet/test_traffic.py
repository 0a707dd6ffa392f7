"""Robots in each other's way."""

from copy import deepcopy

import pytest

from lc_navigation.protocol import Code
from support.sites import beacons_at, explore, hall, simulation
from support.working import Workplace

WEST, MIDDLE, EAST = (1, 1.65), (5.5, 1.65), (10, 1.65)


@pytest.fixture(scope="module")
def mapped_lane():
    """Two rooms, and between them 5 m of a lane that is too narrow for two robots."""
    floor, beacons = (
        hall(11, 3.2, (3, 0, 8, 1.4), (3, 1.9, 8, 3.2)),
        beacons_at(WEST, (2.7, 1.65), MIDDLE, (8.3, 1.65), EAST),
    )
    return Workplace(floor, beacons, explore(simulation(floor, beacons), robots=1)[0], "ideal")


@pytest.fixture
def lane(mapped_lane):
    return deepcopy(mapped_lane)


@pytest.mark.parametrize("seed", range(3))
def test_robots_that_meet_in_a_lane_for_one_both_arrive(lane, seed):
    day = lane.day([(*WEST, 0), (*EAST, 3)], seed)
    trips = day.errand(lane.id_near(*EAST), robot="0"), day.errand(lane.id_near(*WEST), robot="1")
    day.finish(*trips)
    assert [one.outcome.code for one in trips] == [Code.OK] * 2
    assert max(day.gap(*EAST, "0"), day.gap(*WEST, "1")) < 1


@pytest.mark.parametrize(("parker", "code"), [("", Code.OK), ("1", Code.BLOCKED)])
def test_a_parked_robot_makes_way_unless_a_person_chose_it_for_that_place(lane, parker, code):
    day = lane.day([(0.5, 0.5, 0), (7, 1.65, 3)])
    assert day.finish(day.errand(lane.id_near(*MIDDLE), robot=parker)).ok
    parked = day.place("1")
    assert day.finish(day.errand(lane.id_near(*EAST), robot="0")).code is code
    assert (day.place("1") == parked) == bool(parker)


@pytest.mark.parametrize("place", ["ring_site", "flat_site"])
def test_four_robots_share_a_goal(request, place):
    workplace = request.getfixturevalue(place)
    day, goal = workplace.day(4), workplace.beacon_near(1, 4)
    trips = [day.errand(workplace.id_near(1, 4), robot=robot) for robot in "0123"]
    day.finish(*trips)
    assert [one.outcome.code for one in trips] == [Code.OK] * 4
    assert max(day.gap(goal.x, goal.y, robot) for robot in "0123") < 1.6
