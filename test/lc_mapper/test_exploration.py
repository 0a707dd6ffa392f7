import numpy as np
import pytest

from lc_mapper.coordinator import Coordinator
from lc_mapper.graph import Graph
from lc_mapper.holes import HoleKind, find_holes
from lc_mapper.missions import Trip
from lc_mapper.policies import POLICIES
from lc_mapper.policies.agenda import Standpoint
from lc_mapper.policies.exploration import ExplorationSettings, RandomExploration
from lc_mapper.policies.lcca import HomologyWalk, InformedWalk
from lc_mapper.policies.rounds import Rounds
from lc_mapper.resumption import Resumption
from lc_navigation.outcomes import Code, Outcome
from lc_navigation.protocol import Observation, Report, Task, TaskKind
from lc_placement.optimiser import Optimiser, PlacementSettings
from lc_sensing.settings import Footprint
from support.sites import beacons_at, explore, hall, ring, simulation, site_of, two_rooms


def planned(floor, footprint=None, **options):
    points = Optimiser(floor, footprint or Footprint(), floor.reachable, PlacementSettings()).place(
        np.zeros((0, 2))
    )
    return simulation(floor, beacons_at(*floor.to_metres(points).tolist()), footprint, **options), len(points)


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
    rounds, here = Rounds(site), Standpoint(Graph(site), [0], 0)
    while not rounds.exhausted(saturated=True):
        task = rounds.choose(here, ())
        goals.append(task.landmark)
        rounds.done(task, succeeded=task.landmark == 1 or goals.count(2) > failures)
    assert (goals.count(1), goals.count(2)) == (2, visits)


def test_a_narrow_view_finds_the_other_room():
    sim, count = planned(two_rooms(), Footprint(2, 60))
    site, mission, phases = explore(sim, together=True)
    assert (mission.outcome.message, len(site.complex.landmarks)) == ("the map stopped growing", count)
    assert phases >= {"surveying", "closing holes"}


def test_robots_may_join_late_and_drop_out():
    sim, count = planned(ring())
    hours = {"0": range(300), "1": range(200, 700), "2": range(600, 10**6)}
    site, mission, _ = explore(sim, present=lambda robot, tick: tick in hours[robot])
    assert (mission.outcome.message, len(site.complex.landmarks)) == ("the map stopped growing", count)


def test_the_papers_policy_goes_through_its_stages_and_ends():
    sim, count = planned(two_rooms(), Footprint(2, 60))
    site, mission, phases = explore(sim, POLICIES["paper"])
    assert phases >= {"random walk", "informed walk", "homology walk"}
    assert mission.outcome.message == "the map stopped growing"
    assert len(site.complex.landmarks) > 0.95 * count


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


@pytest.fixture
def exploring():
    coordinator = Coordinator(site_of((1, 2)))
    mission = RandomExploration(coordinator, ExplorationSettings())
    coordinator.start_fleet(mission)
    return coordinator, mission, {robot: coordinator.receive(robot, Report((1,))) for robot in "ab"}


def test_an_order_stands_until_its_own_outcome_comes(exploring):
    coordinator, _, orders = exploring
    done = Outcome(Code.OK, "")
    assert coordinator.receive("a", Report((1,), task=orders["b"].number, outcome=done)) == orders["a"]
    assert coordinator.receive("a", Report((1,), task=orders["a"].number, outcome=done)) != orders["a"]


def test_a_robot_that_someone_stopped_is_not_sent_off_again(exploring):
    coordinator, mission, orders = exploring
    stopped = Report((1,), task=orders["a"].number, outcome=Outcome(Code.CANCELED, ""))
    assert [coordinator.receive("a", stopped) for _ in range(2)] == [None, None]
    assert mission.outcome is None


def test_a_robot_whose_detector_recovers_joins_again(exploring):
    coordinator, _, orders = exploring
    deaf = Report((), task=orders["a"].number, outcome=Outcome(Code.STALE_DETECTIONS, ""), ready=False)
    assert coordinator.receive("a", deaf) is None
    assert coordinator.receive("a", deaf._replace(ready=True)).task.kind is TaskKind.RANDOM_WALK


def test_a_mission_ends_with_its_last_robot(exploring):
    coordinator, mission, _ = exploring
    coordinator.start("a", trip := Trip(Task(TaskKind.NAVIGATE, 2)))
    assert mission.outcome is None
    coordinator.drop("b")
    assert (mission.outcome.code, trip.outcome) == (Code.ROBOT_SILENT, None)


@pytest.mark.parametrize(("code", "joins"), [(Code.CANCELED, False), (Code.SERVER_SILENT, True)])
def test_a_robot_that_was_stopped_while_out_of_touch_stays(exploring, code, joins):
    coordinator, _, orders = exploring
    coordinator.drop("a")
    order = coordinator.receive("a", Report((1,), task=orders["a"].number, outcome=Outcome(code, "")))
    assert bool(order) == joins


@pytest.mark.parametrize("taken", ["", "floor_2/ada"])
def test_a_resumed_exploration_keeps_its_limit_and_leaves_out_the_robots_taken_from_it(taken):
    notes, before = {}, Coordinator(site_of((1, 2)))
    resumption = Resumption(before, notes, ExplorationSettings())
    resumption.start("random", 10)
    for robot in (taken, "b"):
        before.receive(robot, Report((1,), [Observation((1,), times=2)]))
    before.start(taken, Trip(Task(TaskKind.NAVIGATE, 2)))
    resumption.update()

    after = Coordinator(before.site)
    resumption = Resumption(after, notes, ExplorationSettings())
    assert resumption.resume_if_recent(600)
    assert after.receive(taken, Report((2,), task=3, outcome=Outcome(Code.OK, "arrived"))) is None
    assert after.receive("b", Report((1,), [Observation((1,), times=5)])).task.kind is TaskKind.RANDOM_WALK
    assert after.receive("b", Report((1,), [Observation((1,))])).task.kind is TaskKind.STOP
    resumption.update()
    assert not Resumption(Coordinator(before.site), notes, ExplorationSettings()).resume_if_recent(600)


@pytest.mark.parametrize("errand", [False, True])
def test_a_hole_goes_to_a_robot_on_the_mission_though_another_is_nearer(errand):
    hole = [(n, n % 6 + 1) for n in range(1, 7)]
    coordinator = Coordinator(site_of(*hole, (6, 7), (7, 8), (8, 9)))
    mission = HomologyWalk(coordinator, ExplorationSettings())
    coordinator.start_fleet(mission)
    coordinator.receive("near", Report((1,), ready=errand, stop=7))
    if errand:
        coordinator.start("near", Trip(Task(TaskKind.NAVIGATE, 2)))
    assert coordinator.receive("far", Report((9,))).task.kind is TaskKind.PAPER_NAVIGATE


def test_a_parked_robot_takes_no_share_of_the_informed_walk():
    coordinator = Coordinator(site_of((1, 2), (1, 2), (2, 3), (3, 4), (4, 5)))
    coordinator.receive("parked", Report((5,), ready=False))
    coordinator.receive("walker", Report((1,)))
    coordinator.start_fleet(InformedWalk(coordinator, ExplorationSettings()))
    assert coordinator.members["walker"].order.task == Task(TaskKind.PAPER_NAVIGATE, 5)
