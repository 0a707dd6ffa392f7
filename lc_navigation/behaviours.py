"""Whole tasks: each is a behaviour that ends with an outcome."""

from lc_navigation.arcs import Arc, drive_arc
from lc_navigation.navigator import Navigator
from lc_navigation.outcomes import Code, Outcome
from lc_navigation.paper_navigator import paper_navigate
from lc_navigation.protocol import Kind, Task
from lc_navigation.robot import Behaviour, Robot
from lc_navigation.slalom import slalom
from lc_navigation.walks import follow_wall, limited, random_walk, roam


def perform(robot: Robot, task: Task) -> Behaviour[Outcome]:
    if task.kind is Kind.RANDOM_WALK:
        yield from random_walk(robot, task.amount)
        return Outcome(Code.OK, f"drove {task.amount} arcs")
    if task.kind is Kind.NAVIGATE:
        return (yield from Navigator(robot, task.landmark).travel())
    if task.kind is Kind.PAPER_NAVIGATE:
        return (yield from paper_navigate(robot, task.landmark))
    if task.kind is Kind.VISIT:
        outcome = yield from Navigator(robot, task.landmark, touch=True).travel()
        survey = robot.random.choice((roam, follow_wall)) if robot.footprint.all_round else slalom
        yield from limited(survey(robot), task.amount)
        return outcome
    return Outcome(Code.OK, "stopped")


def perform_arc(robot: Robot, arc: Arc) -> Behaviour[Outcome]:
    if (yield from drive_arc(robot, arc)):
        return Outcome(Code.OK, "drove the arc")
    return Outcome(Code.BLOCKED, "bumped into something and turned away")
