"""Trips by the measured radio, on a map that robots made themselves."""

import math
from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest

from lc_mapper.map.cartographer import chart_now
from lc_mapper.routes import Planner
from lc_navigation.protocol import Code, Task, TaskKind
from lc_placement.beacons import Beacon
from lc_sensing.filter import FilterSettings
from lc_sensing.percept import Reading
from lc_sim.measured import MeasuredSensor
from support.driving import Drive, cliff_sensors
from support.places import LOWER_DOOR, UPPER_DOOR, Altered, flat, released_flat, without_levels
from support.sites import drive, hall, simulation

START = (1.5, 1.0, 2.0)


def trip(sim, site, start, goal, each_tick=lambda tick, body: None):
    """The outcome, the positions on the way, and the number of contacts."""
    sim.world.bodies.clear()
    body, path, contacts = sim.world.add(*start), [], 0
    for step in sim.trip(Planner(site), f"r{start}", body, Task(TaskKind.NAVIGATE, goal.id)):
        path.append(sim.world.pose(body)[:2])
        contacts += body.bumped
        each_tick(step.tick, body)
    return step.outcome, np.array(path), contacts


def gap(path, goal):
    return math.dist(path[-1], (goal.x, goal.y))


def measured(learnt, floor=None, seed=1):
    return simulation(floor or flat(), learnt.beacons, sensor="measured", seed=seed)


def test_new_robots_get_to_every_beacon_quickly_and_gently(learnt):
    sim, results = measured(learnt), []
    for number, goal in enumerate(learnt.beacons):
        outcome, path, contacts = trip(sim, learnt.site, (7.5 if goal.x < 4.5 else 1.5, 2.7, number), goal)
        assert outcome.ok
        in_a_doorway = 4.4 < goal.x < 4.6  # and so in both rooms
        assert in_a_doorway or (path[-1, 0] < 4.5) == (goal.x < 4.5), (goal, path[-1])
        results.append((gap(path, goal), len(path), contacts))
    gaps, ticks, contacts = np.transpose(results)
    assert gaps.max() < 1.5
    assert np.median(ticks) < 130
    assert contacts.mean() < 3


def test_a_robot_that_starts_at_its_goal_claims_to_be_there_only_once_it_is_sure():
    beacons, site = released_flat()
    sim, site.closures = simulation(flat(), beacons, sensor="measured", seed=3), ()
    for goal in beacons:
        sim.world.bodies.clear()
        body, path = sim.world.add(*np.clip((goal.x, goal.y), 0.5, (8.5, 4.9)), 1.0), []
        for step in sim.trip(Planner(site), "r", body, Task(TaskKind.NAVIGATE, goal.id, tolerance=1.5)):  # noqa: B007
            path.append(sim.world.pose(body)[:2])
        assert step.outcome.ok
        assert step.progress.doubt < math.hypot(0.6, site.places.atlas.doubt_of(goal.id))
        assert np.linalg.norm(np.diff(path, axis=0), axis=1).sum() > 1.2


def test_a_robot_that_is_carried_elsewhere_finds_itself(learnt):
    sim, goal = measured(learnt), learnt.beacon_near(9, 1)

    def carry(tick, body):
        if sim.world.pose(body)[0] > 5.5 and not carried:
            carried.append(tick)
            body.x, body.y, body.heading = *sim.world.floor.to_grid((1, 4.5)), 2.5

    carried = []
    outcome, path, _ = trip(sim, learnt.site, START, goal, carry)
    assert outcome.ok
    assert gap(path, goal) < 1.5
    assert len(path) - carried[0] < 220


def test_a_robot_goes_round_a_closed_door(learnt):
    goal = learnt.beacon_near(7, 0)
    for floor, door in ((flat(), LOWER_DOOR), (flat(LOWER_DOOR), UPPER_DOOR)):
        outcome, path, contacts = trip(measured(learnt, floor), learnt.site, START, goal)
        assert (outcome.code, gap(path, goal) < 1.5) == (Code.OK, True)
        assert door[1] < path[np.argmax(path[:, 0] > 4.5), 1] < door[3]
        assert contacts < 20


def test_with_every_door_closed_a_robot_gives_up(learnt):
    sim = measured(learnt, replace(flat(LOWER_DOOR, UPPER_DOOR), start=START[:2]))
    outcome, _, contacts = trip(sim, learnt.site, START, learnt.beacon_near(9, 1))
    assert outcome.code in (Code.BLOCKED, Code.LOST)
    assert contacts < 150  # at each of two doors it waits and feels for a gap, for at most 72 contacts


@pytest.mark.parametrize("stranger", ["other beacons", "other levels"])
def test_where_nothing_fits_a_robot_says_lost(learnt, stranger):
    if stranger == "other beacons":
        sim = simulation(hall(6, 6), [Beacon(1, 2, 2), Beacon(2, 4, 4)], sensor="measured")
    else:
        sim, loud = measured(learnt), Reading(-40.0, -40.0, 2, 2)
        sim.sensor = Altered(sim.sensor, lambda one: one._replace(levels=dict.fromkeys(one.levels, loud)))
    outcome, path, _ = trip(sim, learnt.site, START, learnt.beacon_near(0, 1))
    assert (outcome.code, len(path) < 300) == (Code.LOST, True)


def test_few_packets_slow_a_robot_down(learnt):
    speeds, goal = [], learnt.beacon_near(9, 1)
    for rate in (5, 1):
        sim = measured(learnt)
        sim.sensor = MeasuredSensor(flat(), learnt.beacons, rate, FilterSettings(), 1)
        outcome, path, _ = trip(sim, learnt.site, START, goal)
        assert (outcome.code, gap(path, goal) < 1.5) == (Code.OK, True)
        speeds.append(np.percentile(np.linalg.norm(np.diff(path, axis=0), axis=1), 70))
    assert speeds == pytest.approx([0.1, 0.053], abs=0.012)


def test_a_dead_beacon_is_still_a_goal(learnt):
    goal, sim = learnt.beacon_near(9, 1), measured(learnt)
    alive = [one for one in learnt.beacons if one is not goal]
    sim.sensor = MeasuredSensor(flat(), alive, 5, FilterSettings(), 1)
    outcome, path, _ = trip(sim, learnt.site, START, goal)
    assert (outcome.code, gap(path, goal) < 1.5) == (Code.OK, True)


def test_goals_that_no_robot_has_been_at_are_refused_without_a_move(learnt):
    site, goal = deepcopy(learnt.site), learnt.beacon_near(9, 1)
    site.places.atlas.reached[site.places.atlas.index[goal.id]] = False
    for wanted, code in ((goal, Code.UNREACHABLE), (Beacon(77, 0, 0), Code.UNKNOWN_LANDMARK)):
        outcome, path, _ = trip(measured(learnt), site, START, wanted)
        assert (outcome.code, np.ptp(path, axis=0).tolist()) == (code, [0, 0])


def test_the_papers_navigator_uses_no_levels(learnt):
    sims = [simulation(flat(), learnt.beacons, sensor="measured", patience=60) for _ in range(2)]
    with_levels, without = (
        drive(sim, learnt.site, START, learnt.beacon_near(9, 1).id, TaskKind.PAPER_NAVIGATE)[1]
        for sim in (sims[0], without_levels(sims[1]))
    )
    assert len(without) > 3
    assert with_levels.tolist() == without.tolist()


def test_the_map_keeps_a_cliff_so_that_another_robot_takes_the_other_door(learnt):
    site, goal, felt = deepcopy(learnt.site), learnt.beacon_near(7, 0), []
    sensors = cliff_sensors(lambda place: 4.3 < place.real < 4.7 and place.imag < 2)

    def feel(drive):
        felt.append((feeling := sensors(drive)).cliff)
        return feeling

    def trip(seed):
        felt.clear()
        drive = Drive(simulation(flat(), learnt.beacons, sensor="measured", seed=seed), (1, 1, 0), feel, seed)
        drive.pilot.robot.map.atlas = site.places.atlas
        drive.start(Task(TaskKind.NAVIGATE, goal.id))
        while not drive.ended:
            drive.step()
        site.record(drive.pilot.take_report(), f"robot {seed}")
        assert (drive.ended[0].code, math.dist(drive.pose[:2], (goal.x, goal.y)) < 1.5) == (Code.OK, True)
        return any(felt)

    assert trip(1)
    chart_now(site)
    assert len(site.places.atlas.cliffs)
    assert not trip(2)
