"""LCCA's stages and switches. No test rests on the default of one of the paper's settings."""

from concurrent.futures import Future
from dataclasses import asdict, replace
from itertools import count

import pytest

from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.holes.homology import Homology
from lc_mapper.map.site_map import Label
from lc_mapper.missions.mission import Trip
from lc_mapper.missions.policies.exploration import ExplorationSettings, RandomExploration
from lc_mapper.missions.policies.lcca import HomologyWalk, InformedWalk, Lcca
from lc_navigation.protocol import Code, Observation, Outcome, Report, RequestError, Task, TaskKind
from lc_sensing.settings import Footprint
from support.maps import CHAIN
from support.paper import LATTICE, NAVIGATOR, PRINTED_ARCS, lattice_hall, squares
from support.sites import beacons_at, explore, hall, planned, simulation, site_of, two_small_rooms

OPENING, INTERLUDE = Task(TaskKind.RANDOM_WALK, amount=7), Task(TaskKind.RANDOM_WALK, amount=3)
TO_FRONTIER = [(1, 2), (1, 2), (2, 3), (3, 4)]  # 4 is the least heard, 3 hops from 1
WEST_HOLE, EAST_HOLE = [1, 2, 3, 4], [11, 12, 13, 14]


def settings(**changes):
    stated = ExplorationSettings(
        opening_arcs=OPENING.amount,
        interlude_arcs=INTERLUDE.amount,
        informed_streak=5,
        close_hops=1,
        growth_window=20,
        switch_growth=0,
        stop_growth=0,
        hole_attempts=3,
        harmonic_vectors=4,
        subgradient_steps=20,
        threshold=1.0,
    )
    return replace(stated, **changes)


def ring_of(landmarks):
    return list(zip(landmarks, [*landmarks[1:], landmarks[0]], strict=True))


def trips(*landmarks):
    return [Task(TaskKind.PAPER_NAVIGATE, one) for one in landmarks]


class Team:
    """Robots that stay where they are, and report whatever a test has them hear or finish."""

    def __init__(self, policy, site, views=None, analyse=None, **changes):
        self.coordinator, self.views = Coordinator(site, analyse=analyse), views or {"a": (1,)}
        for robot, view in self.views.items():
            self.coordinator.receive(robot, Report(view))
        self.mission, self._new = policy(self.coordinator, settings(**changes)), count(1000, 3)
        self.coordinator.start_fleet(self.mission)

    def task(self, robot="a"):
        return self.coordinator.members[robot].order.task

    def finish(self, tasks, robot="a", code=Code.OK):
        """Returns the tasks that it has finished."""
        finished = []
        for _ in range(tasks):
            order = self.coordinator.members[robot].order
            finished.append(order.task)
            self.coordinator.receive(
                robot, Report(self.views[robot], task=order.number, outcome=Outcome(code, ""))
            )
        return finished

    def observe(self, old=0, new=0):
        """First views that add nothing, and then views that add a triangle each."""
        for view in [()] * old + [tuple(range(first := next(self._new), first + 3)) for _ in range(new)]:
            self.coordinator.receive("a", Report(self.views["a"], [Observation(view)]))


def test_gamma_arcs_come_first_and_then_at_most_eta_trips_to_a_frontier_between_delta_arcs():
    team = Team(Lcca, site_of(*TO_FRONTIER), informed_streak=2)
    assert (team.mission.phase, team.finish(1)) == ("random walk", [OPENING])
    assert (team.finish(9), team.mission.phase) == ([*trips(4, 4), INTERLUDE] * 3, "informed walk")


@pytest.mark.parametrize(("omega", "tasks"), [(2, trips(4)), (3, [INTERLUDE])])
def test_a_frontier_within_omega_hops_is_not_driven_to(omega, tasks):
    assert Team(InformedWalk, site_of(*TO_FRONTIER), close_hops=omega).finish(1) == tasks


def test_a_robot_that_hears_nothing_walks_at_random_until_it_does():
    team = Team(InformedWalk, site_of(*TO_FRONTIER), {"a": ()})
    assert team.finish(2) == [INTERLUDE] * 2
    team.views["a"] = (1,)
    assert team.finish(2) == [INTERLUDE, *trips(4)]


def test_each_robot_drives_to_the_frontier_of_its_own_cell():
    site = site_of(*CHAIN, *CHAIN[:-1])  # 8 is the rarest of all, and then 1
    team = Team(InformedWalk, site, {"a": (3,), "b": (6,)})
    assert [team.task("a"), team.task("b")] == trips(1, 8)


def grown_by_a_quarter(team):
    team.observe(new=6)
    team.observe(old=30, new=2)
    return team


@pytest.mark.parametrize(("epsilon_1", "phase"), [(0.25, "informed walk"), (0.26, "homology walk")])
def test_the_informed_walk_gives_way_once_growth_is_below_epsilon_1(epsilon_1, phase):
    team = Team(Lcca, site_of(*TO_FRONTIER), switch_growth=epsilon_1)
    team.finish(1)
    grown_by_a_quarter(team).finish(1)
    assert (team.mission.phase, team.task() in trips(4)) == (phase, phase == "informed walk")


def test_the_switch_holds_for_every_robot_though_the_map_grows_again():
    team = Team(Lcca, site_of(*TO_FRONTIER), {"a": (1,), "b": (1,)}, switch_growth=0.3)
    grown_by_a_quarter(team).finish(1)
    team.observe(new=15)
    team.finish(1, "b")
    assert (team.mission.growth > 0.3, team.mission.phase, team.task("b")) == (
        True,
        "homology walk",
        INTERLUDE,
    )


def test_the_informed_walk_on_its_own_ends_where_it_would_give_way():
    team = grown_by_a_quarter(Team(InformedWalk, site_of(*TO_FRONTIER), switch_growth=0.3))
    team.finish(1)
    assert team.mission.outcome.ok


def test_every_landmark_of_a_hole_is_visited_and_no_other():
    site = site_of(*ring_of(WEST_HOLE), (4, 5), (5, 6), (6, 7, 8))
    assert Team(HomologyWalk, site, {"a": (8,)}).finish(6) == [*trips(*WEST_HOLE), INTERLUDE, INTERLUDE]


def two_holes():
    return site_of(
        *ring_of(WEST_HOLE), *[(n, n + 1) for n in range(4, 11)], *ring_of(EAST_HOLE), (20, 21, 22)
    )


def test_holes_are_shared_out_by_nearness():
    team = Team(HomologyWalk, two_holes(), {"a": (9,), "b": (6,)}, threshold=0.2)
    assert team.finish(5, "a") == [*trips(*EAST_HOLE), INTERLUDE]
    assert team.finish(5, "b") == [*trips(*WEST_HOLE), INTERLUDE]


def test_a_hole_is_left_for_the_next_at_the_first_failed_trip():
    team = Team(HomologyWalk, two_holes(), threshold=0.2)
    assert team.finish(1) + team.finish(1, code=Code.BLOCKED) + team.finish(4) == trips(1, 2, *EAST_HOLE)


def test_holes_that_no_robot_can_reach_do_not_keep_the_exploration_going():
    team = Team(HomologyWalk, two_holes(), {"a": (20,)}, stop_growth=0.1)
    team.observe(old=20)
    assert (team.finish(1), team.mission.outcome.ok) == ([INTERLUDE], True)


@pytest.mark.parametrize(("flag", "tasks"), [(True, [INTERLUDE]), (False, trips(1))])
def test_a_hole_around_an_obstacle_is_not_visited(flag, tasks):
    site = site_of(*ring_of(range(1, 9)))
    site.labels = dict.fromkeys(range(1, 9), Label(near_obstacle=flag))
    assert Team(HomologyWalk, site).finish(1) == tasks


@pytest.mark.parametrize("attempts", [0, 1, 2])
def test_a_hole_that_stays_open_is_visited_hole_attempts_times(attempts):
    team, tasks = Team(HomologyWalk, site_of(*ring_of(WEST_HOLE)), hole_attempts=attempts), []
    for _ in range(4):
        tasks += team.finish(5)
        team.observe(old=20)
    assert [one for one in tasks if one != INTERLUDE] == trips(*WEST_HOLE) * attempts


def test_the_next_search_waits_for_a_window_of_observations_and_for_the_last_walker():
    team = Team(HomologyWalk, site_of(*ring_of(WEST_HOLE)), {"a": (1,), "b": (99,)})
    team.views = {"a": (99,), "b": (1,)}
    team.observe(old=20)
    assert team.finish(3, "b") == [INTERLUDE] * 3
    team.views["a"] = (1,)
    assert team.finish(8) == trips(*WEST_HOLE) * 2
    team.observe(old=19)
    assert team.finish(2) == [INTERLUDE] * 2
    team.observe(old=1)
    assert team.finish(2) == [INTERLUDE, *trips(1)]


def test_the_holes_of_one_search_are_all_visited_before_the_next():
    team = Team(HomologyWalk, two_holes(), threshold=0.2)
    team.observe(old=20)
    assert team.finish(8) == trips(*WEST_HOLE, *EAST_HOLE)


def test_robots_walk_at_random_while_a_search_runs():
    searches = []

    def analyse(_):
        searches.append(Future())
        return searches[-1]

    team = Team(HomologyWalk, site_of(*ring_of(WEST_HOLE)), analyse=analyse)
    assert (team.finish(2), len(searches)) == ([INTERLUDE] * 2, 1)
    searches[0].set_result([[2, 3]])
    assert team.finish(4) == [INTERLUDE, *trips(2, 3), INTERLUDE]


@pytest.mark.parametrize(("epsilon_2", "ended"), [(0.125, False), (0.126, True)])
def test_the_homology_walk_ends_once_growth_in_a_window_is_below_epsilon_2(epsilon_2, ended):
    team = Team(HomologyWalk, site_of((1, 2, 3, 4), (4, 5, 6), (6, 7, 8)), stop_growth=epsilon_2)
    team.observe(old=38, new=2)  # a quarter of all triangles, in two windows
    team.finish(1)
    assert team.mission.outcome == (Outcome(Code.OK, "the map stopped growing") if ended else None)


def test_the_homology_walk_needs_a_map():
    with pytest.raises(RequestError) as refusal:
        HomologyWalk(Coordinator(site_of()), settings())
    assert refusal.value.outcome.code is Code.EMPTY_MAP


def after_walking(policy, site, seed):
    """The complex after one robot has set out from the west end of the hall, for 500 ticks."""
    sim = lattice_hall(seed)
    coordinator = Coordinator(site)
    mission = policy(coordinator, settings(growth_window=1000, subgradient_steps=200, threshold=2.0), 500)
    for _ in sim.explore(coordinator, mission, [sim.world.add(1.5, 3, 0)]):
        pass
    return site.complex


def test_the_informed_walk_finds_the_landmarks_beyond_a_far_frontier_and_chance_does_not():
    def finds(policy, seed):
        site = site_of(*squares(lambda x, _: x < 14), times=1000)
        site.record(Report((), [Observation((LATTICE[14, 3], LATTICE[15, 3]))]))
        return LATTICE[16, 3] in after_walking(policy, site, seed).landmarks

    assert sum(finds(InformedWalk, seed) for seed in range(5)) >= 4
    assert sum(finds(RandomExploration, seed) for seed in range(5)) <= 1


def test_the_homology_walk_closes_a_far_false_hole_and_chance_does_not():
    def closes(policy, seed):
        site = site_of(*squares(lambda x, y: (x, y) != (15, 3)))
        assert Homology(site.complex).betti == (1, 1)
        return Homology(after_walking(policy, site, seed)).betti == (1, 0)

    assert sum(closes(HomologyWalk, seed) for seed in range(5)) >= 4
    assert sum(closes(RandomExploration, seed) for seed in range(5)) <= 1


def test_the_papers_policy_goes_through_its_stages_and_ends():
    sim, beacons = planned(two_small_rooms(), Footprint(2, 60), **PRINTED_ARCS, **NAVIGATOR)
    stages = settings(opening_arcs=20, growth_window=400, switch_growth=0.05, stop_growth=0.01)
    site, mission, phases = explore(sim, Lcca, **asdict(stages))
    assert phases >= {"random walk", "informed walk", "homology walk"}
    assert mission.outcome.message == "the map stopped growing"
    assert len(site.complex.landmarks) > 0.95 * beacons


@pytest.mark.parametrize("errand", [False, True])
def test_a_hole_goes_to_a_robot_on_the_mission_though_another_is_nearer(errand):
    hole = [(n, n % 6 + 1) for n in range(1, 7)]
    coordinator = Coordinator(site_of(*hole, (6, 7), (7, 8), (8, 9)))
    mission = HomologyWalk(coordinator, settings())
    coordinator.start_fleet(mission)
    coordinator.receive("near", Report((1,), ready=errand, stop=7))
    if errand:
        coordinator.start("near", Trip(Task(TaskKind.NAVIGATE, 2)))
    assert coordinator.receive("far", Report((9,))).task.kind is TaskKind.PAPER_NAVIGATE


def test_a_parked_robot_takes_no_share_of_the_informed_walk():
    coordinator = Coordinator(site_of((1, 2), (1, 2), (2, 3), (3, 4), (4, 5)))
    coordinator.receive("parked", Report((5,), ready=False))
    coordinator.receive("walker", Report((1,)))
    coordinator.start_fleet(InformedWalk(coordinator, settings()))
    assert coordinator.members["walker"].order.task == Task(TaskKind.PAPER_NAVIGATE, 5)


def test_it_ends_by_itself_on_a_map_that_has_no_triangle():
    sim = simulation(hall(14, 2), beacons_at((1, 1), (7, 1), (13, 1)), **PRINTED_ARCS)
    site, mission, _ = explore(sim, Lcca, limit=3000, growth_window=100)
    assert (len(site.complex.triangles), mission.outcome.message) == (0, "the map stopped growing")
