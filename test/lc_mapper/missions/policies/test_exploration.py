import pytest

from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.missions.policies.exploration import ExplorationSettings, RandomExploration
from lc_navigation.protocol import Code, Observation, Outcome, Report, Task, TaskKind
from support.sites import site_of


def exploration(stop_growth=0.0):
    """Of a map with four triangles, with a window of 40 observations."""
    coordinator = Coordinator(site_of((1, 2, 3, 4)))
    settings = ExplorationSettings(growth_window=40, stop_growth=stop_growth, interlude_arcs=3)
    coordinator.start_fleet(mission := RandomExploration(coordinator, settings))
    return coordinator, mission


def test_growth_is_the_share_of_triangles_that_the_last_window_added():
    (coordinator, mission), growths = exploration(), []
    for number in range(110):
        coordinator.receive("a", Report((1,), [Observation((5, 6, 7) if number == 60 else (1,))]))
        growths.append(mission.growth)
    assert growths == pytest.approx([1] * 40 + [0] * 20 + [0.2] * 40 + [0] * 10)


@pytest.mark.parametrize(
    ("stop_growth", "task"), [(0.19, Task(TaskKind.RANDOM_WALK, amount=3)), (0.21, None)]
)
def test_random_walks_go_on_while_growth_is_above_epsilon_2(stop_growth, task):
    coordinator, mission = exploration(stop_growth)
    for number in range(50):
        order = coordinator.receive("a", Report((1,), [Observation((5, 6, 7) if number == 30 else (1,))]))
    order = coordinator.receive("a", Report((1,), task=order.number, outcome=Outcome(Code.OK, "")))
    assert (order and order.task, bool(mission.outcome)) == (task, not task)
