"""What an exploration by the measured radio leaves behind, and what can be done with it."""

import math
from concurrent.futures import Future
from copy import deepcopy
from itertools import islice, takewhile
from random import Random

import numpy as np
import pytest

from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.holes import find_holes
from lc_mapper.map.cartographer import Cartographer, chart_now, chart_of
from lc_mapper.map.editing import forget_landmark
from lc_mapper.map.merging import merge
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.policies.agendas.radio_places import RadioPlacesAgenda
from lc_mapper.missions.policies.exploration import ExplorationSettings
from lc_mapper.missions.policies.lcca import Lcca
from lc_mapper.missions.policies.survey import Survey
from lc_mapper.routes import Planner
from lc_mapper.views.places import frame_of, site_layout
from lc_navigation.motion.calibration import Calibration
from lc_navigation.places.atlas import unpack_atlas
from lc_navigation.places.frames import map_frame
from lc_navigation.protocol import Hearing, Observation, Report, RouteRequest, TaskKind
from lc_navigation.safety.traction import Traction
from lc_placement.beacons import Beacon
from support.paper import NAVIGATOR, PRINTED_ARCS
from support.places import fitted, flat, learn_flat, without_levels
from support.sites import drive, explore, hall, simulation, site_of


@pytest.fixture(scope="module")
def learnt():
    """Explored now, in place of the stored flat."""
    return learn_flat()


def spot_errors(site, beacons):
    truth = [complex(one.x, one.y) for one in beacons]
    return abs(fitted([site.places.atlas.spot_of(one.id) for one in beacons], truth) - truth)


def part_of(site, robots):
    part = SiteMap(deepcopy(site.evidence))
    part.by_radio = True
    part.places.extend(one for one in site.places.keyframes.values() if one.robot in robots)
    return part


def test_exploration_finds_the_floor_and_stops_by_itself(learnt):
    site = learnt.site
    assert learnt.outcome.message == "the map stopped growing"
    assert site.complex.observations < 250 * flat().area
    assert site.places.charted == site.places.last
    assert site.places.atlas.area == pytest.approx(flat().area, rel=0.25)
    assert spot_errors(site, learnt.beacons).max() < 0.9
    assert (len(site.complex.landmarks), find_holes(site).pieces) == (len(learnt.beacons), 1)


def test_the_immersion_is_in_metres_and_has_each_robot_where_it_is(learnt):
    layout, truth = site_layout(learnt.site), {one.id: (one.x, one.y) for one in learnt.beacons}
    frame = frame_of(learnt.site.places.atlas, truth)
    assert (frame.mirrored, abs(frame.factor)) == (False, pytest.approx(1, abs=0.15))
    atlas = learnt.site.places.atlas
    assert {one: complex(*place) for one, place in layout.items()} == pytest.approx(
        {one: map_frame(atlas).of(atlas.spot_of(one)) for one in truth}
    )
    for robot, (x, y, heading) in learnt.last_poses.items():
        belief = frame.of_belief(learnt.site.places.beliefs[robot])
        assert math.dist(belief[:2], (x, y)) < 1
        assert abs(math.remainder(belief.heading - heading, math.tau)) < 0.6


def test_robots_that_start_at_one_door_find_the_far_room_and_routes_go_round_the_wall():
    floor = hall(7, 4.5, (3.4, 0, 3.6, 3.4))
    places = (3.25, 0.6), (0.25, 2), (2.4, 4.25), (4.6, 4.25), (6.75, 2), (3.75, 0.6)
    beacons = [Beacon(number, x, y, other_columns={"z": "0.4"}) for number, (x, y) in enumerate(places, 1)]
    site, _, _ = explore(simulation(floor, beacons, sensor="measured"), robots=2, together=True, limit=3500)
    assert spot_errors(site, beacons).max() < 1
    assert site.complex.edges[1, 6] > 100  # through the wall
    assert site.places.chart.walks[2, 3] < 2 * math.dist(places[1], places[2])  # across an empty room
    assert {3, 4} & set(Planner(site).route(RouteRequest(6, (1,))).path)


def test_merging_gives_one_map_whatever_the_order(learnt):
    parts = part_of(learnt.site, "0"), part_of(learnt.site, "12")
    one, other = merge(parts)[0], merge(parts[::-1])[0]
    assert one.places.atlas.packed == other.places.atlas.packed
    assert len(one.places.keyframes) == len(learnt.site.places.keyframes)
    assert spot_errors(one, learnt.beacons).max() < 0.9


def test_a_forgotten_landmark_leaves_the_places_and_robots_still_arrive(learnt):
    site, gone, goal = deepcopy(learnt.site), learnt.beacon_near(0, 1), learnt.beacon_near(9, 1)
    forget_landmark(site, gone.id, ban=True)
    assert gone.id not in unpack_atlas(site.places.atlas.packed).index
    assert gone.id not in chart_of(site)[0].chart.atlas.index
    outcome, path = drive(simulation(flat(), learnt.beacons, sensor="measured"), site, (1, 1, 0), goal.id)
    assert (outcome.ok, math.dist(path[-1], (goal.x, goal.y)) < 1.5) == (True, True)


def test_the_map_stops_growing_however_long_robots_drive(learnt):
    site, sizes = part_of(learnt.site, ""), []
    for _ in range(3):
        for _ in range(4):
            site.places.extend(learnt.site.places.keyframes.values())
        chart_now(site)
        sizes.append(len(site.places.keyframes))
    each_round = 4 * len(learnt.site.places.keyframes)
    assert sizes[2] - sizes[1] < 0.2 * each_round
    assert sizes[2] < 1.3 * each_round
    assert spot_errors(site, learnt.beacons).max() < 0.9


class Later:
    """Slow work that is done only when the test says so."""

    def __init__(self, site):
        self.site, self.jobs = site, []

    def __call__(self, work):
        self.jobs.append((Future(), work, deepcopy(self.site)))
        return self.jobs[-1][0]

    def finish(self):
        future, work, snapshot = self.jobs.pop()
        future.set_result(work(snapshot))


def test_robots_get_orders_during_charting_and_rest_while_the_last_chart_is_made(learnt):
    site = SiteMap()
    coordinator = Coordinator(site, chart=(later := Later(site)))
    mission, sim = (
        Survey(coordinator, ExplorationSettings(), 1800),
        simulation(flat(), learnt.beacons, sensor="measured"),
    )
    steps = sim.explore(coordinator, mission, sim.world.scatter(1, Random(0)))
    driving = [(step.body.x, step.body.y) for step in takewhile(lambda _: not mission.resting, steps)]
    resting = [(step.body.x, step.body.y) for step in islice(steps, 100)]
    assert (len(later.jobs), mission.phase, mission.outcome) == (1, "charting", None)
    assert len(set(driving[-100:])) > 30
    assert len(set(resting)) == 1
    for _ in range(2):  # the first began long ago, so it lacks the latest driving
        assert not mission.outcome
        later.finish()
        for _ in range(2):
            next(steps, None)
    assert (mission.outcome.ok, site.places.charted) == (True, site.places.last)


def test_a_chart_that_was_begun_before_a_landmark_was_forgotten_is_made_again(learnt):
    site, gone = part_of(learnt.site, "0"), learnt.beacons[0].id
    cartographer = Cartographer(site, later := Later(site))
    cartographer.catch_up()
    forget_landmark(site, gone, ban=False)
    while cartographer.behind:
        if later.jobs:
            later.finish()
        cartographer.update()
    assert gone not in site.places.atlas.index


def test_a_failed_chart_is_reported_and_the_old_one_stays(learnt):
    def fail(work):
        future = Future()
        future.set_exception(MemoryError("no room"))
        return future

    site = deepcopy(learnt.site)
    site.places.extend([next(iter(site.places.keyframes.values()))])
    atlas, cartographer = site.places.atlas, Cartographer(site, fail)
    cartographer.catch_up()
    for _ in range(2):  # it tries three times
        assert cartographer.behind
        cartographer.update()
    assert (cartographer.error, cartographer.behind) == (
        "cannot chart the places: MemoryError: no room",
        False,
    )
    assert site.places.atlas is atlas


def test_robots_are_sent_where_the_atlas_is_in_need(learnt):
    site, needy = deepcopy(learnt.site), learnt.beacon_near(9, 1).id
    atlas = site.places.atlas
    spot = np.rint(atlas.spot_of(needy) / 0.4)
    atlas.need[:] = 0
    atlas.need[int(spot.imag) - 1 : int(spot.imag) + 2, int(spot.real) - 1 : int(spot.real) + 2] = 100
    coordinator = Coordinator(site)
    coordinator.start_fleet(Survey(coordinator, ExplorationSettings()))
    order = coordinator.receive("a", Report((learnt.beacon_near(0, 1).id,), hearing=Hearing.RADIO_PLACES))
    assert order.task[:2] == (TaskKind.LEARN_PLACES, needy)


def test_the_papers_policy_goes_through_its_stages_and_uses_no_levels(learnt, monkeypatch):
    # Noticing stalls and calibrating the wheels do use levels, but are no part of the policy.
    for check in ("check_levels", "check_sightings"):
        monkeypatch.setattr(Traction, check, lambda *_: None)
    monkeypatch.setattr(Calibration, "turn_for", lambda _, advance, turn, measured: turn)
    sims = [
        simulation(flat(), learnt.beacons, sensor="measured", **PRINTED_ARCS, **NAVIGATOR) for _ in range(2)
    ]
    stages = {"opening_arcs": 10, "growth_window": 200, "switch_growth": 0.2, "stop_growth": 0, "limit": 1200}
    stages |= {"interlude_arcs": 10, "informed_streak": 5, "close_hops": 1}
    (site, _, phases), (blind, _, _) = (
        explore(sim, Lcca, **stages) for sim in (sims[0], without_levels(sims[1]))
    )
    assert {"informed walk", "homology walk"} <= phases
    assert (site.evidence, bool(site.places.atlas), blind.places.atlas) == (blind.evidence, True, None)


def test_an_exploration_goes_on_while_the_atlas_has_need_however_long_it_has_lasted():
    site = site_of((1, 2))
    site.record(Report((1, 2), [Observation((1, 2), times=100_000)]))
    assert not RadioPlacesAgenda(site).exhausted(saturated=True)
