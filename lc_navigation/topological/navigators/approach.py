"""The end of a trip by sides: how far off the goal is, and whether that is near enough."""

from lc_core.landmarks import Landmark
from lc_navigation.moves.manoeuvres import AS_GOOD
from lc_navigation.state.robot import Robot
from lc_navigation.topological.homing.distance import Ranger

# Metres from the goal that count as arrival; driving on until it is passed would add a tenth to a short trip.
_ARRIVAL_DISTANCE = 0.45
# Metres by which a robot overshoots a beacon before it notices; reported as the distance left.
_OVERSHOOT = 0.2
# Ticks without hearing the goal after which its distance is estimated afresh, as the old estimate has
# drifted.
_FORGET_TICKS = 20
# Contacts near the goal from which it counts as occupied; one or two may be just a wall.
_OCCUPIED_CONTACTS = 3
# Expected error of a distance along a route, as a share of it; large, since the map has no metres.
_ROUTE_DOUBT = 0.3


class Approach:
    """Judges when a trip has arrived.

    `update` must be called once a tick. `beyond` is the metres that the trip goes on from the goal.
    """

    def __init__(self, robot: Robot, goal: Landmark, tolerance: float, beyond: float = 0.0) -> None:
        self._robot, self._goal, self._tolerance, self._beyond = robot, goal, tolerance, beyond
        self.ranger: Ranger | None = None
        self._unheard = self._contacts = 0

    @property
    def near_enough(self) -> bool:
        if self._unheard or not self.ranger:
            return False
        if self._tolerance >= self._robot.footprint.range:
            return True
        if self._tolerance:
            return self.within(self._tolerance)
        taken = self._contacts >= _OCCUPIED_CONTACTS and self._robot.percept.bumped
        there = self.within(AS_GOOD if taken else _ARRIVAL_DISTANCE)
        # Long jostling on one spot narrows a ranger's guesses with no evidence, so a new one must agree.
        return there and Ranger(self._robot, self._goal).surely_within(AS_GOOD)

    def within(self, metres: float) -> bool:
        return self.ranger is not None and self.ranger.surely_within(metres)

    def passed(self) -> None:
        """Record that the robot has just driven past the goal, whatever the estimate of its distance says."""
        self._robot.expect(_OVERSHOOT + self._beyond, _OVERSHOOT)

    def update(self, along_route: float) -> None:
        """`along_route` is the metres that are left by the server's plan."""
        robot = self._robot
        self._unheard = 0 if self._goal in robot.percept.sides else self._unheard + 1
        if self._unheard > _FORGET_TICKS:
            self.ranger = None
        elif self.ranger:
            self.ranger.update()
        elif not self._unheard:
            self.ranger = Ranger(robot, self._goal)
        self._contacts += robot.percept.bumped and self.within(2 * AS_GOOD)
        if self.ranger:
            robot.expect(self.ranger.distance + self._beyond, self.ranger.doubt)
        else:
            robot.expect(along_route + self._beyond, _ROUTE_DOUBT * along_route)
