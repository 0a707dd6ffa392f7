"""Trips, errands and turns, with simulated robots."""

import math
import re
from itertools import groupby, pairwise

import pytest

from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.map import keep_out
from lc_mapper.missions.errands import Errand, Waypoint
from lc_mapper.missions.policies.exploration import ExplorationSettings, RandomExploration
from lc_navigation.protocol import Code, Outcome, Report, RequestError
from support.places import flat, released_flat
from support.sites import site_of
from support.working import Workplace

SOUTH_WEST, SOUTH_EAST, NORTH_WEST, NORTH_EAST = (1.2, 1.2), (12.8, 1.2), (1.2, 10.8), (12.8, 10.8)


def at(*places):
    return [(*place, 0.0) for place in places]


def exploration(day, *robots):
    mission = RandomExploration(day.coordinator, ExplorationSettings(growth_window=10**6))
    mission.only = frozenset(robots)
    day.coordinator.start_fleet(mission)
    return mission


def moving(day, ticks=60):
    before = {robot: len(path) for robot, path in day.paths.items()}
    day.run(ticks)
    return {robot for robot, path in day.paths.items() if len(set(path[before[robot] + 2 :])) > 1}


@pytest.mark.parametrize(
    ("options", "nearest", "farthest"),
    [({}, 0, 0.5), ({"tolerance": 2.0}, 1, 2.1), ({"until_heard": True}, 3.5, 4)],
)
def test_a_trip_ends_where_it_is_asked_to_and_says_how_near(ring_site, options, nearest, farthest):
    day, goal = ring_site.day(at(SOUTH_WEST)), ring_site.beacon_near(*SOUTH_EAST)
    trip = day.give(Errand(day.coordinator, [Waypoint(goal.id, **options)]))
    assert day.finish(trip).ok
    assert nearest <= (gap := day.gap(goal.x, goal.y)) <= farthest
    assert abs(trip.arrival.distance - gap) < 0.3 + (trip.arrival.doubt if options else 0)


@pytest.mark.parametrize(
    ("place", "start", "end"), [("ring_site", SOUTH_WEST, NORTH_EAST), ("flat_site", (1, 2.7), (8.5, 2.7))]
)
def test_the_distance_and_time_left_are_about_right(request, place, start, end):
    workplace = request.getfixturevalue(place)
    day = workplace.day(at(start))
    trip = day.errand(workplace.id_near(*end))
    day.run(25)
    progress, began = day.coordinator.members["0"].progress, day.tick
    assert day.finish(trip).ok
    path = day.paths["0"][began:]
    assert progress.distance == pytest.approx(sum(abs(b - a) for a, b in pairwise(path)), rel=0.35)
    assert progress.seconds == pytest.approx((day.tick - began) / 2, rel=0.4)


def test_an_errand_waits_at_each_waypoint_and_repeats(ring_site):
    day = ring_site.day(at(SOUTH_WEST))
    errand = day.errand(ring_site.id_near(4, 1), ring_site.id_near(1, 6), wait=20, laps=2)
    assert day.finish(errand) == (Code.OK, "reached 4 of 4 waypoints")
    stands = [place for place, ticks in groupby(day.paths["0"]) if len(list(ticks)) >= 40]
    stops = [ring_site.beacon_near(4, 1), ring_site.beacon_near(1, 6)] * 2
    assert [ring_site.beacon_near(one.real, one.imag) for one in stands] == stops


@pytest.mark.parametrize(
    ("skip", "code", "reached", "missed"), [(True, Code.OK, 2, [1]), (False, Code.CLOSED, 1, [1, 2])]
)
def test_a_missed_waypoint_is_skipped_or_fails_the_errand(ring_site, skip, code, reached, missed):
    keep_out.close(ring_site.site, (ring_site.beacon_near(*NORTH_EAST).id,), 0)
    day, goals = ring_site.day(at(SOUTH_WEST)), [(4, 1), NORTH_EAST, (1, 6)]
    errand = day.errand(*(ring_site.id_near(*one) for one in goals), skip_missed=skip)
    assert (day.finish(errand).code, errand.reached) == (code, reached)
    assert [(one.number, one.outcome.code) for one in errand.missed] == [(n, Code.CLOSED) for n in missed]


def test_endless_laps_that_reach_nothing_end(ring_site):
    keep_out.close(ring_site.site, (ring_site.beacon_near(*NORTH_EAST).id,), 0)
    errand = ring_site.day(1).errand(ring_site.id_near(*NORTH_EAST), skip_missed=True, laps=math.inf)
    assert errand.outcome.code is Code.CLOSED


@pytest.mark.parametrize(
    "waypoints", [[], [Waypoint(1, math.nan)], [Waypoint(1, wait=-1)], [Waypoint(1)] * 1001]
)
def test_an_impossible_errand_is_refused(ring_site, waypoints):
    with pytest.raises(RequestError) as refusal:
        Errand(ring_site.day(1).coordinator, waypoints)
    assert refusal.value.outcome.code is Code.INVALID_REQUEST


def test_goals_go_to_the_nearest_free_robot_or_wait_their_turn(ring_site):
    day = ring_site.day(at(SOUTH_WEST, NORTH_EAST))
    goals = [day.errand(ring_site.id_near(*one)) for one in ((12.8, 6), NORTH_EAST, (4, 1), (1, 6))]
    assert [one.robot for one in goals] == ["1", "0", "", ""]
    day.run(2000, lambda: goals[2].robot or goals[3].robot)
    assert [one.robot for one in goals[2:]] == ["1", ""]
    day.finish(*goals)
    assert all(one.outcome.ok for one in goals)


def test_another_robot_takes_over_only_until_the_first_waypoint(ring_site):
    day = ring_site.day(at(SOUTH_WEST, NORTH_WEST, NORTH_EAST))
    errand = day.errand(ring_site.id_near(4, 1), ring_site.id_near(*SOUTH_EAST))
    day.off.add(errand.robot)
    day.run(2000, lambda: errand.reached)
    assert (errand.robot, errand.outcome) == ("1", None)
    day.off.add("1")
    assert (day.finish(errand).code, [one.number for one in errand.missed]) == (Code.ROBOT_SILENT, [1])


def test_some_robots_explore_while_another_works(ring_site):
    day = ring_site.day(at(SOUTH_WEST, NORTH_EAST))
    mission = exploration(day, "1")
    assert moving(day) == {"1"}
    errands = [day.errand(ring_site.id_near(*one)) for one in (NORTH_EAST, NORTH_WEST)]
    day.finish(*errands)
    assert ([(one.robot, one.outcome.ok) for one in errands], mission.outcome) == ([("0", True)] * 2, None)


def test_an_exploration_of_all_lends_a_robot_and_gets_it_back(ring_site):
    day = ring_site.day(at(SOUTH_WEST))
    mission = exploration(day)
    assert day.finish(day.errand(ring_site.id_near(4, 1))).ok
    assert (moving(day), mission.outcome) == ({"0"}, None)


def test_a_paused_exploration_frees_its_robots_and_resumes(ring_site):
    day = ring_site.day(at(SOUTH_WEST, NORTH_EAST))
    mission = exploration(day)
    day.coordinator.pause_fleet(True)
    assert moving(day) == set()
    assert day.finish(day.errand(ring_site.id_near(4, 1), robot="0")).ok
    day.coordinator.pause_fleet(False)
    assert (moving(day), mission.outcome) == ({"0", "1"}, None)


def test_a_paused_robot_keeps_its_errand_and_takes_no_other(ring_site):
    day = ring_site.day(at(SOUTH_WEST))
    first = day.errand(ring_site.id_near(*SOUTH_EAST))
    day.run(20)
    day.coordinator.pause("0", True)
    second = day.errand(ring_site.id_near(4, 1))
    assert (moving(day), first.outcome, second.robot) == (set(), None, "")
    day.coordinator.pause("0", False)
    assert (day.finish(first).ok, day.finish(second).ok) == (True, True)


def test_a_stop_also_ends_the_goals_that_wait(ring_site):
    day = ring_site.day(at(SOUTH_WEST))
    goals = [day.errand(ring_site.id_near(*SOUTH_EAST)) for _ in range(3)]
    day.coordinator.stop_all(stopped := Outcome(Code.CANCELED, "stopped"))
    assert ([one.outcome for one in goals], moving(day)) == ([stopped] * 3, set())


def test_another_robot_takes_over_from_one_that_is_walled_in(ring_site):
    day = ring_site.day(at((3.5, 1.2), NORTH_WEST))
    for step in range(8):  # a ring of things that the map does not know
        day.sim.world.add(
            3.5 + 0.4 * math.cos(step * math.pi / 4), 1.2 + 0.4 * math.sin(step * math.pi / 4), 0
        )
    errand = day.errand(ring_site.id_near(*SOUTH_EAST))
    assert errand.robot == "0"
    assert (day.finish(errand).code, errand.robot) == (Code.OK, "1")


def test_no_third_robot_tries_a_goal_at_which_two_have_failed():
    coordinator, tried = Coordinator(site_of((1, 2), (2, 3))), []
    for robot in "abc":
        coordinator.receive(robot, Report((1,)))
    coordinator.submit(errand := Errand(coordinator, [Waypoint(3)]), "")
    blocked = Outcome(Code.BLOCKED, "no way")
    while errand.robot and not errand.outcome:
        tried.append(errand.robot)
        order = coordinator.members[errand.robot].order
        coordinator.receive(errand.robot, Report((1,), task=order.number, outcome=blocked))
    assert (tried, errand.outcome.code) == (["a", "b"], Code.BLOCKED)


def test_a_robot_that_others_box_in_says_so_and_the_server_names_them():
    around = [(0.62, 0.27, 0), (0.27, 0.62, 0), (0.6, 0.6, 0)]
    workplace = Workplace(flat(), *released_flat(), "measured")
    day = workplace.day([(0.27, 0.27, 1), *around])
    outcome = day.finish(day.errand("window", robot="0"))
    assert outcome.code is Code.BLOCKED
    assert re.search("boxed in.*; other robots are close to it: [123]", outcome.message)
