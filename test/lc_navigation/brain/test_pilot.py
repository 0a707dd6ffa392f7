from itertools import repeat

import pytest

from lc_mapper.map.site_map import SiteMap
from lc_navigation.brain.pilot import Pilot
from lc_navigation.protocol import Code, Order, Outcome, Task, TaskKind
from lc_navigation.settings import MotionSettings
from lc_navigation.state.robot import Command
from lc_sensing.percept import LEFT, Percept
from lc_sensing.settings import Footprint

WALK, STOPPED = Task(TaskKind.RANDOM_WALK), Outcome(Code.CANCELED, "stopped")


@pytest.fixture
def pilot():
    return Pilot(MotionSettings(), Footprint(), 0)


def mapped(pilot, *views):
    for view in views:
        pilot.decide()
        pilot.perceive(Percept(dict.fromkeys(view, LEFT)))
    (site := SiteMap()).record(pilot.take_report())
    return site.complex


def test_each_tick_of_a_drive_adds_what_is_heard_together_as_a_simplex_with_its_faces(pilot):
    pilot.start((command for command in repeat(Command(0.1, 0))), print)
    complex_ = mapped(pilot, (3, 1, 2), (3, 4), (3, 4), ())
    assert (complex_.observations, complex_.landmarks) == (4, {1: 1, 2: 1, 3: 3, 4: 2})
    assert (complex_.edges, complex_.triangles) == ({(1, 2): 1, (1, 3): 1, (2, 3): 1, (3, 4): 2}, {(1, 2, 3)})
    assert mapped(pilot).observations == 0


def test_a_parked_robot_reports_only_changes_of_view(pilot):
    assert mapped(pilot, *[(1, 2)] * 5, *[(2,)] * 5).views == {(1, 2): 1, (2,): 1}


def test_an_order_from_before_a_stop_is_refused_and_one_from_after_it_is_obeyed(pilot):
    pilot.interrupt(STOPPED)
    pilot.obey(Order(1, WALK, stop=0))
    assert (any(pilot.decide()), pilot.order_state) == (False, (1, STOPPED))
    pilot.obey(Order(2, WALK, stop=pilot.last_stop))
    assert (any(pilot.decide()), pilot.order_state) == (True, (2, None))


def test_an_order_that_comes_twice_is_done_once(pilot):
    pilot.obey(order := Order(1, WALK._replace(amount=1)))
    while pilot.busy:
        pilot.decide()
    pilot.obey(order)
    assert (pilot.busy, pilot.order_state[1].code) == (False, Code.OK)
