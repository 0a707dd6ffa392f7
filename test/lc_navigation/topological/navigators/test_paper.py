"""ESTT and Navigate. Each test states the arcs, sigma and patience that it depends on."""

import math
from itertools import islice
from random import Random

import numpy as np
import pytest

from lc_navigation.protocol import Code, Outcome, Route, RouteRequest, TaskKind
from lc_navigation.settings import MotionSettings
from lc_navigation.state.robot import HALT, Robot
from lc_navigation.topological.navigators.paper import arc_toward, paper_navigate
from lc_sensing.percept import LEFT, RIGHT, Percept
from lc_sensing.settings import Footprint
from support.paper import LATTICE, SHORT_ARCS, lattice_hall, squares
from support.sites import drive, site_of

ONE_TICK_ARCS = {"min_turn_radius": 1, "max_turn_radius": 1, "min_arc_length": 0.1, "max_arc_length": 0.1}
GOAL, PATH = 9, Route([1, 2, 3, 9], {})
LOST = Outcome(Code.LOST, "no known landmark")


def navigate(views, answer, search_arcs=1, patience=1000):
    """The outcome, the requests, and a letter a tick: an arc to the Left or Right, or ? for a request.

    The robot hears the next of `views` after each arc, and the last for ever. `answer` gets its arcs so far.
    """
    motion = MotionSettings(**ONE_TICK_ARCS, search_arcs=search_arcs, patience=patience)
    robot = Robot(motion, Footprint(), Random(0), percept=Percept(views[0]))
    trip, requests, story = paper_navigate(robot, GOAL), [], ""
    while len(story) < 500:
        try:
            command = next(trip)
        except StopIteration as end:
            return end.value, requests, story
        story += "?" if command == HALT else "L" if command.turn > 0 else "R"
        arcs = len(story.replace("?", ""))
        if command == HALT:
            requests.append(robot.routes.request)
            robot.routes.answer = answer(arcs)
        robot.percept = Percept(views[min(arcs, len(views) - 1)])
        robot.memory.ticks += 1
    pytest.fail("the trip does not end")


def any_side(story):
    return story.replace("L", "a").replace("R", "a")


@pytest.mark.parametrize("side", [LEFT, RIGHT])
def test_an_arc_toward_a_landmark_is_random_but_always_bends_to_its_side(side):
    robot = Robot(MotionSettings(**SHORT_ARCS), Footprint(), Random(0), percept=Percept({1: side, 2: -side}))
    advances, turns = np.transpose([np.sum(list(arc_toward(robot, 1)), axis=0) for _ in range(30)])
    assert (set(np.sign(turns)), len(set(advances)), len(set(advances / turns))) == ({side}, 30, 30)


@pytest.mark.parametrize(("side", "story"), [(LEFT, "?LRL"), (RIGHT, "?RLR")])
def test_each_arc_is_toward_the_last_waypoint_heard_and_the_trip_ends_with_one_toward_the_goal(side, story):
    views = [{1: -side, 2: side, 7: -side}, {2: side, 3: -side}, {1: -side, 3: -side, GOAL: side}]
    outcome, requests, told = navigate(views, lambda _: PATH)
    assert (outcome.code, told) == (Code.OK, story)
    assert requests == [RouteRequest(GOAL, (1, 2, 7), by_hops=True)]


@pytest.mark.parametrize("sigma", [1, 4])
def test_a_waypoint_is_dropped_after_one_arc_and_sigma_arcs_later_a_new_path_is_asked_for(sigma):
    views = [{1: LEFT}] * (1 + sigma) + [{2: LEFT, 1: LEFT}, {GOAL: LEFT}]
    assert any_side(navigate(views, lambda _: PATH, sigma)[2]) == f"?a{'a' * sigma}aa"
    views[-2:-1] = [{1: LEFT, 5: LEFT}]
    _, requests, story = navigate(views, lambda _: PATH, sigma)
    assert (any_side(story), requests[1].start) == (f"?a{'a' * sigma}?aa", (1, 5))


def test_a_robot_that_the_server_cannot_place_walks_sigma_arcs_and_asks_again():
    outcome, _, story = navigate([{GOAL: LEFT}], lambda arcs: PATH if arcs > 3 else LOST, search_arcs=3)
    assert (outcome.code, any_side(story)) == (Code.OK, "?aaa?aaa?a")


def test_the_cost_to_go_is_the_number_of_edges_left():
    robot = Robot(
        MotionSettings(**ONE_TICK_ARCS), Footprint(), Random(0), percept=Percept({2: LEFT, 3: LEFT})
    )
    next(trip := paper_navigate(robot, GOAL))
    robot.routes.answer = PATH
    assert [robot.task.cost_to_go for _ in islice(trip, 2)] == [3, 0]


def test_a_refusal_that_no_walk_can_change_ends_the_trip_at_once():
    unknown = Outcome(Code.UNKNOWN_LANDMARK, "")
    assert navigate([{1: LEFT}], lambda _: unknown)[::2] == (unknown, "?")


@pytest.mark.parametrize(
    ("answer", "code", "ticks"),
    [
        (lambda _: LOST, Code.LOST, 32),
        (lambda _: PATH, Code.BLOCKED, 33),
        (lambda arcs: LOST if arcs else PATH, Code.BLOCKED, 33),
        (lambda arcs: PATH if arcs < 20 else Route([1, 2, GOAL], {}), Code.BLOCKED, 63),
    ],
    ids=["never placed", "no progress", "lost on the way", "one step of progress"],
)
def test_a_trip_fails_once_its_path_has_not_shortened_for_its_patience(answer, code, ticks):
    outcome, _, story = navigate([{1: LEFT}], answer, patience=30)
    assert (outcome.code, len(story)) == (code, ticks)


def test_among_dense_beacons_trips_cross_a_hall_in_less_than_thrice_the_straight_way():
    def arrives(seed):
        site, goal = site_of(*squares()), (17, 3)
        outcome, path = drive(lattice_hall(seed), site, (1.5, 3, 0), LATTICE[goal], TaskKind.PAPER_NAVIGATE)
        return outcome.ok and math.dist(path[-1], goal) < 3 and len(path) < 450

    assert sum(map(arrives, range(5))) >= 4
