"""Whole tasks: each is a behaviour that ends with an outcome."""

from lc_navigation.arcs import Arc, drive_arc
from lc_navigation.hopping import hop, hop_to
from lc_navigation.navigator import Navigator
from lc_navigation.outcomes import Code, Outcome
from lc_navigation.paper_navigator import paper_navigate
from lc_navigation.protocol import Task, TaskKind
from lc_navigation.robot import HALT, Behaviour, Robot
from lc_navigation.slalom import slalom
from lc_navigation.walks import follow_wall, limited, random_walk, roam

_FIRST_PERCEPTS = 3


def perform(robot: Robot, task: Task) -> Behaviour[Outcome]:
    if task.kind is TaskKind.RANDOM_WALK:
        yield from random_walk(robot, task.amount)
        return Outcome(Code.OK, f"drove {task.amount} arcs")
    if task.kind is TaskKind.PAPER_NAVIGATE:
        return (yield from paper_navigate(robot, task.landmark))
    if task.kind is TaskKind.HOP:
        reached = yield from hop(robot, task.landmark)
        return Outcome(Code.OK, "reached") if reached else Outcome(Code.BLOCKED, "not reached")
    if task.kind is TaskKind.STOP:
        return Outcome(Code.OK, "stopped")
    # What kind of detector the robot has shows only in its first percepts.
    while robot.memory.ticks < _FIRST_PERCEPTS:
        yield HALT
    visit = task.kind is TaskKind.VISIT
    patience = robot.motion.patience // (5 if visit else 1)
    if robot.memory.by_radio:
        return (yield from hop_to(robot, task.landmark, patience))
    outcome = yield from Navigator(robot, task.landmark, touch=visit).travel(patience)
    if visit:
        survey = robot.random.choice((roam, follow_wall)) if robot.footprint.all_round else slalom
        yield from limited(survey(robot), task.amount)
    return outcome


def perform_arc(robot: Robot, arc: Arc) -> Behaviour[Outcome]:
    if (yield from drive_arc(robot, arc)):
        return Outcome(Code.OK, "drove the arc")
    return Outcome(Code.BLOCKED, "bumped into something and turned away")
