from itertools import combinations

import numpy as np
import pytest

from lc_mapper.holes import HoleKind, find_holes
from lc_mapper.missions.policies import POLICIES
from lc_mapper.missions.policies.agendas.all_round import AllRoundAgenda
from lc_mapper.missions.policies.agendas.interface import Standpoint
from lc_mapper.missions.policies.agendas.radio_places import RadioPlacesAgenda
from lc_mapper.missions.policies.exploration import ExplorationSettings
from lc_mapper.missions.policies.survey import Survey
from lc_mapper.routes.graph import Graph
from lc_navigation.protocol import Code, Outcome
from lc_sensing.settings import Footprint
from support.places import flat, released_flat
from support.sites import beacons_at, explore, hall, planned, ring, simulation, site_of, two_small_rooms
from support.working import Workplace


@pytest.mark.parametrize("sensor", ["ideal", "noisy"])
@pytest.mark.parametrize("together", [False, True])
def test_the_default_policy_stops_by_itself_with_the_whole_map(sensor, together):
    sim, count = planned(ring(), sensor=sensor)
    site, mission, _ = explore(sim, together=together)
    assert mission.outcome == Outcome(Code.OK, "the map stopped growing")
    assert len(site.complex.landmarks) == count
    pieces, holes = find_holes(site)
    assert (pieces, [hole.kind for hole in holes]) == (1, [HoleKind.OBSTACLE])


@pytest.mark.parametrize(("failures", "visits"), [(0, 2), (2, 4), (100, 4)])
def test_a_landmark_that_no_robot_has_got_to_is_tried_again_but_not_for_ever(failures, visits):
    site, goals = site_of((1, 2)), []
    rounds, here = AllRoundAgenda(site), Standpoint(Graph(site), [0], 0)
    while not rounds.exhausted(saturated=True):
        task = rounds.choose(here, ())
        goals.append(task.landmark)
        rounds.done(task, succeeded=task.landmark == 1 or goals.count(2) > failures)
    assert (goals.count(1), goals.count(2)) == (2, visits)


def test_a_narrow_view_finds_the_other_room():
    sim, count = planned(two_small_rooms(), Footprint(2, 60))
    site, mission, phases = explore(sim, together=True)
    assert (mission.outcome.message, len(site.complex.landmarks)) == ("the map stopped growing", count)
    assert phases >= {"surveying", "closing holes"}


def test_robots_may_join_late_and_drop_out():
    sim, count = planned(ring())
    hours = {"0": range(300), "1": range(200, 700), "2": range(600, 10**6)}
    site, mission, _ = explore(sim, present=lambda robot, tick: tick in hours[robot])
    assert (mission.outcome.message, len(site.complex.landmarks)) == ("the map stopped growing", count)


@pytest.mark.parametrize("policy", ["default", "paper"])
def test_a_hole_that_cannot_be_closed_is_given_up(policy):
    angles = np.arange(10) * np.pi / 5
    sim = simulation(
        hall(20, 20), beacons_at(*zip(10 + 5.5 * np.cos(angles), 10 + 5.5 * np.sin(angles), strict=True))
    )
    site, mission, _ = explore(sim, POLICIES[policy])
    assert mission.outcome.message == "the map stopped growing"
    assert len(find_holes(site).holes) == 1


@pytest.mark.parametrize("policy", POLICIES)
def test_a_floor_where_nothing_is_heard(policy):
    _, mission, _ = explore(simulation(hall(10, 5, (7, 0, 7.2, 5)), beacons_at((9, 2))), POLICIES[policy])
    assert mission.outcome.code is Code.EMPTY_MAP


def test_robots_that_are_in_a_heap_when_the_survey_ends_spread_out(monkeypatch):
    day = Workplace(flat(), *released_flat(), "measured").day(
        [(0.4, 0.4, 1), (0.8, 0.4, 0), (0.4, 0.8, 2), (8, 4.5, 0)]
    )
    monkeypatch.setattr(RadioPlacesAgenda, "exhausted", lambda *_: True)
    day.coordinator.start_fleet(survey := Survey(day.coordinator, ExplorationSettings()))
    assert day.finish(survey).ok
    assert min(abs(day.place(a) - day.place(b)) for a, b in combinations("0123", 2)) > 1.3
    assert day.gap(8, 4.5, "3") < 0.2


def test_a_robot_that_is_in_a_doorway_when_the_survey_ends_leaves_it(monkeypatch):
    home = Workplace(flat(), *released_flat(), "measured")
    day = home.day([(2.5, 4.3, 0)])
    assert day.finish(day.errand(home.id_near(4.5, 4))).ok
    assert day.gap(4.5, 4.35) < 0.6
    monkeypatch.setattr(RadioPlacesAgenda, "exhausted", lambda *_: True)
    day.coordinator.start_fleet(survey := Survey(day.coordinator, ExplorationSettings()))
    assert day.finish(survey).ok
    assert day.gap(4.5, 4.35) > 0.9
