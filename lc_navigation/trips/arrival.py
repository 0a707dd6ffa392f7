"""When a trip is over."""

import math

from lc_navigation.moves.arcs import turn_on_the_spot
from lc_navigation.moves.manoeuvres import AS_GOOD
from lc_navigation.places.atlas import FINE_CELL
from lc_navigation.places.pose import PoseEstimate
from lc_navigation.state.robot import HALT, Behaviour, Robot

# Metres from the stopping place that count as arrival; less would only chase the belief's noise.
_ARRIVED = 0.15
_YIELD = 0.1  # metres more for each contact near the goal, since something may stand on it
NEAR_GOAL = 1.5  # metres from the goal within which a contact may be with what covers it
# Seconds after the first such contact at which the goal counts as covered. A person may move on
# meanwhile; with more, the robot would feel its way along the thing and away from the goal.
_COVERED_AFTER = 30.0
_COVERED_CONTACTS = 7  # that it takes, besides that time; by then the robot has yielded all that it may
# Metres of doubt above which a robot claims no arrival; more gives false arrivals, and less may never be
# reached.
_ARRIVAL_DOUBT = 0.6
# Metres for which a belief must have lasted before an arrival, since a new one may be in the wrong place.
_PROVING_DISTANCE = 1.5
_FACING = 0.05  # radians within which a robot has a goal's heading; less than it can know
_TURNS = 4  # tries at that heading, since cheap motors turn by another angle than they are told to
_LISTENING_TICKS = 14  # before any arrival, in which a robot that has just been carried finds that out


def is_sure(robot: Robot, pose: PoseEstimate) -> bool:
    """Whether a robot may act on its pose."""
    proven = robot.localiser is not None and robot.localiser.tracked > _PROVING_DISTANCE
    return proven and pose.doubt < _ARRIVAL_DOUBT


def turn_to(robot: Robot, heading: float) -> Behaviour[None]:
    """Turn on the spot until the robot believes that it has this heading in its atlas."""
    for _ in range(_TURNS):
        if not (pose := robot.localiser and robot.localiser.best_guess):
            return
        if abs(missing := math.remainder(heading - pose.heading - robot.turn_pending, math.tau)) < _FACING:
            return
        yield from turn_on_the_spot(robot, missing)
        yield HALT


class Arrival:
    """Judges an exact trip's end: within `tolerance` metres of driving, or with 0 as near as may be."""

    def __init__(self, robot: Robot, tolerance: float) -> None:
        self._robot, self._tolerance = robot, tolerance
        self._contacts = self._first_contact = 0
        self._began = robot.memory.ticks

    @property
    def covered(self) -> bool:
        """Whether something keeps the robot from getting near enough."""
        waited = (self._robot.memory.ticks - self._first_contact) * self._robot.motion.tick
        return self._contacts >= _COVERED_CONTACTS and waited > _COVERED_AFTER

    def touch(self, gap: float) -> None:
        """Take a contact that was made so many metres from the goal."""
        if gap < NEAR_GOAL:
            self._first_contact = self._first_contact if self._contacts else self._robot.memory.ticks
            self._contacts += 1
        elif gap > 2 * NEAR_GOAL:
            self._contacts = 0

    def reached(self, pose: PoseEstimate, gap: float) -> bool:
        robot, tolerance = self._robot, self._tolerance
        if tolerance > _ARRIVED:  # as the crow flies, the goal may be just behind a wall
            near = gap < _ARRIVED or max(gap, robot.task.progress.distance) < tolerance
        elif tolerance:
            near = gap < max(tolerance, FINE_CELL)
        else:
            near = gap < min(_ARRIVED + _YIELD * self._contacts, AS_GOOD)
        listened = robot.memory.ticks - self._began >= _LISTENING_TICKS
        return near and listened and is_sure(robot, pose) and not robot.maybe_held
