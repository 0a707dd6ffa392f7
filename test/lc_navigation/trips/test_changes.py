"""Trips with a real body in a flat that has changed since it was learnt."""

import pytest

from lc_mapper.map import keep_out
from lc_mapper.map.obstacles import Obstacles
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.errands import Errand, Waypoint
from lc_mapper.missions.policies.exploration import ExplorationSettings
from lc_mapper.missions.policies.survey import Survey
from lc_navigation.protocol import CANCELED, Code
from lc_sim.life import Disc
from support.bodies import physical
from support.places import LOWER_DOOR, UPPER_DOOR, flat, released_flat
from support.working import Workday


def workday(workplace, *poses, floor=None):
    return Workday(physical(floor or flat(), workplace.beacons, "vacuum"), workplace.site, poses)


def put(day, x, y, radius):
    day.sim.world.life.things.append(thing := Disc(complex(x - 0.05, y - 0.05), radius))
    return thing


def test_what_one_robot_has_felt_spares_the_next(flat_site):
    day = workday(flat_site, (2.5, 1.0, 0), (1.0, 3.5, -1), floor=flat(LOWER_DOOR))
    for robot, x, y in ("0", 7, 0), ("0", 9, 3), ("1", 2, 0), ("1", 7, 0):
        assert day.finish(day.errand(flat_site.id_near(x, y), robot=robot)).ok
    first, second = (min(abs(place - 4.5 - 1.05j) for place in day.paths[robot]) for robot in "01")
    assert first < 0.7 < second


def test_an_obstacle_fades_with_driving_and_sooner_if_a_robot_drives_over_it():
    obstacles = Obstacles()
    for place in (1 + 1j, 1.1 + 1j, 5 + 5j, 5 + 5j):
        obstacles.touch(place)
    assert [one.weight for one in obstacles.all] == pytest.approx([1.4, 1.4])
    for _ in range(3):
        obstacles.drive(1, 5 + 5j)
    assert [one.place for one in obstacles.all] == pytest.approx([1.05 + 1j])
    obstacles.drive(3000, None)
    assert obstacles.all == ()


def test_a_person_in_the_only_door_is_waited_for(flat_site):
    day = workday(flat_site, (2.5, 1.0, 0), floor=flat(UPPER_DOOR))
    person, errand = put(day, 4.5, 1.05, 0.25), day.errand(flat_site.id_near(9, 1))
    assert not day.run(120, lambda: errand.outcome)
    day.sim.world.life.things.remove(person)
    assert day.finish(errand).ok


def test_a_covered_goal_is_answered_within_a_minute(flat_site):
    goal = flat_site.beacon_near(9, 1)
    day = workday(flat_site, (5.5, 3.0, 0))
    put(day, goal.x, goal.y, 1.0)
    errand = day.errand(flat_site.id_near(9, 1))
    assert day.run(200, lambda: day.bodies[0].bumped and day.gap(goal.x, goal.y) < 1.3)
    outcome = day.finish(errand, ticks=120)
    assert outcome.ok or (outcome.code, "covers the goal" in outcome.message) == (Code.BLOCKED, True)
    assert day.gap(goal.x, goal.y) < 1.8


def test_a_closure_that_cuts_off_the_only_way_is_named_at_once():
    beacons, site = released_flat()
    west, east = (min(beacons, key=lambda one: abs(one.x - x) + abs(one.y - 2.7)) for x in (0, 9))
    middle = min(beacons, key=lambda one: abs(one.x - 4.5) + abs(one.y - 2.7))
    day = Workday(physical(flat(), beacons, "vacuum"), site, [(2.0, 2.7, 3.0)])
    assert day.finish(day.give(Errand(day.coordinator, [Waypoint(west.id)]))).ok
    keep_out.close(site, (middle.id,), 0.0, radius=1.2)
    outcome = day.finish(day.give(Errand(day.coordinator, [Waypoint(east.id)])), ticks=10)
    assert outcome.code is Code.CLOSED
    cause, name = outcome.message.split(" is cut off by the closure of ")
    assert (cause.endswith("the only way"), name in ("Lower door", site.name_of(middle.id))) == (True, True)


def test_a_robot_that_is_carried_while_parked_finds_out(flat_site):
    day = workday(flat_site, (2.0, 2.0, 0))
    assert day.finish(day.errand(flat_site.id_near(0, 1))).ok
    day.run(60)
    before = day.site.places.beliefs["0"].place
    day.bodies[0].x, day.bodies[0].y = day.sim.world.floor.to_grid((7.5, 3.5))
    day.run(40)
    assert abs(day.site.places.beliefs["0"].place - before) > 4


def test_an_exploration_that_is_stopped_is_charted_at_once(flat_site):
    day = Workday(physical(flat(), flat_site.beacons, "vacuum"), site := SiteMap(), 2)
    day.coordinator.start_fleet(survey := Survey(day.coordinator, ExplorationSettings()))
    assert day.run(2000, lambda: site.places.chart and site.places.last > site.places.charted + 20)
    day.coordinator.end(survey, CANCELED)
    assert site.places.charted == site.places.last
