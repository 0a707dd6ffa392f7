import pytest

from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.fleet.resumption import Resumption
from lc_mapper.missions.mission import Mission, Trip
from lc_mapper.missions.policies.exploration import ExplorationSettings, RandomExploration
from lc_navigation.protocol import Code, Observation, Outcome, Report, Task, TaskKind
from support.sites import site_of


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


def test_a_mission_that_fails_inside_ends_and_stops_all_its_robots(exploring):
    class Faulty(Mission):
        def plan(self, robot):
            yield Task(TaskKind.RANDOM_WALK, amount=1)
            raise KeyError(robot)

    coordinator = exploring[0]
    coordinator.start_fleet(mission := Faulty())
    done = Report((1,), task=coordinator.members["a"].order.number, outcome=Outcome(Code.OK, ""))
    assert (coordinator.receive("a", done), mission.outcome) == (None, (Code.INTERNAL_ERROR, "KeyError: 'a'"))
    assert coordinator.receive("b", Report((1,))).task.kind is TaskKind.STOP
