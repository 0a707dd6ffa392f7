"""Robots that hear by radio reach their wheels through the safety layer. The paper's do not."""

from collections import deque
from itertools import islice, repeat

import numpy as np
import pytest

from lc_mapper.routes import Planner
from lc_navigation.protocol import Code, Task, TaskKind
from lc_navigation.state.robot import Command
from support.sites import beacons_at, hall, simulation, site_of


def straight_on(sensor, x, ticks):
    """The steps of a robot that only ever asks for full speed ahead, each with its x."""
    sim = simulation(hall(4, 2), beacons_at((1, 1), (3, 1)), sensor=sensor)
    sim.navigator = lambda *_: (command for command in repeat(Command(0.1, 0.0)))
    body = sim.world.add(x, 1, 0)
    for step in islice(sim.trip(Planner(site_of((1, 2))), "r", body, Task(TaskKind.NAVIGATE, 2)), ticks):
        yield step, sim.world.pose(body)[0], body.bumped


@pytest.mark.parametrize(("sensor", "advances"), [("ideal", [0.1, 0.1, 0.1]), ("ble", [0, 0.09, 0.1])])
def test_only_a_robot_with_a_radio_has_to_accelerate(sensor, advances):
    places = [x for _, x, _ in straight_on(sensor, 1, 3)]
    assert np.diff([1, *places]) == pytest.approx(advances)


@pytest.mark.parametrize(("sensor", "backs_off"), [("ideal", False), ("ble", True)])
def test_only_a_robot_with_a_radio_backs_off_after_contact(sensor, backs_off):
    _, places, bumps = zip(*straight_on(sensor, 3.2, 20), strict=True)
    assert any(bumps)
    assert (np.diff(places).min() < -0.005) == backs_off


def test_a_robot_with_a_radio_gives_up_pushing_against_a_wall():
    [(step, _, _)] = deque(straight_on("ble", 3.2, 1000), 1)
    assert step.outcome.code is Code.JAMMED
