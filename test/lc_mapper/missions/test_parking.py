from itertools import combinations

import pytest

from lc_mapper.map.markings import Closure, Spot
from lc_mapper.missions.member import Member
from lc_mapper.missions.parking import in_passage, parking_places
from lc_mapper.routes import Planner
from lc_navigation.places.frames import local_map_at
from lc_navigation.protocol import Belief
from support.places import flat, released_flat
from support.working import Workplace


@pytest.fixture
def home():
    return Workplace(flat(), *released_flat(), "measured")


def test_a_door_is_a_passage_and_a_wall_is_none(home):
    atlas = home.site.places.atlas
    places = (4.5, 4), (4.5, 1.4), (0, 2.5), (9, 2.5), (2.5, 5.2)
    passages = [in_passage(atlas, atlas.spot_of(home.beacon_near(*one).id)) for one in places]
    assert passages == [True, True, False, False, False]


def parked(site, place, robots):
    site.places.beliefs = {robot: Belief(place.real, place.imag, 0.0, 0.3) for robot in robots}
    return parking_places(site.places.atlas, Planner(site), dict.fromkeys(robots, Member()), robots)


@pytest.mark.parametrize("robots", ["a", "abc", "abcdef"])
def test_robots_at_a_door_park_apart_and_clear_of_doors_and_goals(home, robots):
    atlas = home.site.places.atlas
    places = parked(home.site, atlas.spot_of(home.beacon_near(4.5, 4).id), robots)
    assert sorted(places) == list(robots)
    assert not any(in_passage(atlas, one) for one in places.values())
    assert min(abs(atlas.spots - one).min() for one in places.values()) > 0.6
    assert all(abs(one - other) > 1.3 for one, other in combinations(places.values(), 2))


def test_a_robot_that_is_in_nobodys_way_stays(home):
    assert not parked(home.site, home.site.places.atlas.spot_of(home.beacon_near(0, 2.5).id), "a")


def test_no_robot_is_parked_in_a_closure(home):
    site, atlas = home.site, home.site.places.atlas
    door = atlas.spot_of(home.beacon_near(4.5, 4).id)
    site.spots["wet"] = Spot("wet", local_map_at(atlas, best := parked(site, door, "a")["a"]))
    site.closures = (Closure(("wet",), 0.5),)
    assert abs(parked(site, door, "a")["a"] - best) > 0.9
