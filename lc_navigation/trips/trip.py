"""Driving to one place of the atlas."""

import cmath
import math

import numpy as np

from lc_navigation.moves.feeling import cross_floor, trace_obstacle
from lc_navigation.moves.manoeuvres import AS_GOOD
from lc_navigation.moves.walks import limited
from lc_navigation.places.atlas import Atlas
from lc_navigation.places.pose import PoseEstimate
from lc_navigation.places.zones import Zones
from lc_navigation.protocol import COVERED, MOST_WAY_POINTS, Code, Outcome
from lc_navigation.state.robot import HALT, Behaviour, Command
from lc_navigation.trips.arrival import NEAR_GOAL, Arrival, is_sure
from lc_navigation.trips.closures import closures_in_the_way
from lc_navigation.trips.contacts import Contacts
from lc_navigation.trips.cost_to_go import NO_WAY
from lc_navigation.trips.planning import EXACT_STAND_OFF, plan_to
from lc_navigation.trips.steering import Steering

# Ticks of driving about when lost or stalled; enough to hear from other places, and then plan again.
_SEARCH_TICKS = 12
_PROGRESS = 0.5  # fall in the cost to go that counts as progress; less would count the belief's jitter
# Contacts with no progress after which the robot tries something else: by turns it waits, since a person may
# be in the way, and feels its way along the obstacle, which finds any gap.
_CONTACTS_A_TRY = 4
_TRACING_TICKS = 40  # of the first such feeling, and as many more for each earlier one
_TRACING_HOP = 0.28  # metres; short, since the gap between furniture and a wall may be barely wide enough
_PAST = 0.9  # metres from where it began, from which a robot that is nearer to its goal is past the obstacle
_WAIT = 8.0  # seconds of the first wait, and as many more for each earlier one
_MOST_CONTACTS = 36  # with no progress that end a trip; with the waits, that outlasts a chat in a doorway
# Contacts that end a trip since the robot was nearest to its goal. A belief that slips through a closed door
# and back would otherwise count as progress each time.
_MOST_FRUITLESS = 2 * _MOST_CONTACTS
_MOST_EXPLORING = 5  # contacts with no progress that end a trip to unknown floor, which may well be a wall
# Contacts after which a robot that has not got away from its start is boxed in; a wall alone causes fewer.
_BOXED_IN_CONTACTS = 10
_BOX = 1.0  # metres from its start that such a robot never gets; dead reckoning errs amid contacts
# Searches of the whole atlas in one trip; a robot that needs more does not know where it is.
_MOST_SEARCHES = 12
# Times that a robot sure of its place finds no way before it gives up; once may be an error.
_CUT_OFF_TIMES = 3
_ROUGHLY_SURE = 0.8  # metres of doubt up to which a robot knows on which side of a closure it is
_STALLED_TICKS = 60  # ticks with no progress after which the robot drives about, to get out of a dead end

# Ticks between two estimates of the way that is left; tracing it at every tick is wasteful.
_OUTLOOK_TICKS = 4
_WAY_STRIDE = 5  # cells between the points of the reported way, which smooths the grid's steps away


class PlaceTrip:
    """One trip to `goal`, a place in the atlas that the robot has at the start.

    With `exact`, the robot must be sure that it is there. It then stops within `tolerance` metres of driving,
    or with 0 as near as it can. A robot has stood at a `named` goal before, so if the atlas shows that goal
    as hemmed in, the robot feels for a way in. `situation` is the released name for the robot's steering.
    """

    def __init__(
        self, situation: Steering, goal: complex, exact: bool, tolerance: float = 0.0, named: bool = False
    ) -> None:
        self._steering, self._robot, self._exact = situation, situation.robot, exact
        assert self._robot.localiser  # since there is an atlas
        self._localiser, self._atlas = self._robot.localiser, self._robot.localiser.atlas
        self._goal, self._named, self._hemmed_in = goal, named, False
        self._arrival = Arrival(self._robot, tolerance)
        self._touched = Contacts(self._robot, self._atlas, exact)
        self._contacts, self._side, self._progress_at = 0, 0, self._robot.memory.ticks
        self._nearest, self._fruitless = math.inf, 0
        self._start, self._farthest = self._robot.reckoning.place, 0.0
        self._first_search = self._search = self._localiser.searches
        self._plan()
        if not self._passable:
            self._try_harder()

    def travel(self, patience: int) -> Behaviour[Outcome]:
        robot, localiser = self._robot, self._localiser
        stalled = cut_off = 0
        while self._passable and cut_off < _CUT_OFF_TIMES and not self._hopeless(patience):
            pose = localiser.pose
            self._farthest = max(self._farthest, abs(robot.reckoning.place - self._start))
            if not self._zones.stand_for(robot.map.barriers):
                self._plan()
            elif pose is None or stalled > _STALLED_TICKS:
                stalled = 0
                yield from self._look_about()
            elif self._arrived(pose):
                robot.task.cost_to_go = 0.0
                robot.expect(abs(pose.place - self._stop), pose.doubt)
                return Outcome(Code.OK, "arrived")
            elif (cost := self._way.from_near(pose.place)) is None:
                yield HALT
            elif self._zones and self._may_be_cut_off(pose):
                if closed := (yield from self._cut_off(pose)):
                    return closed
            elif cost >= NO_WAY:
                self._try_harder()
                cut_off += is_sure(robot, pose) and self._zones.depth(pose.place) < 0
                yield from self._look_about()
            else:
                robot.task.cost_to_go, stalled = cost, 0 if self._progressed(cost) else stalled + 1
                if self._exact and robot.memory.ticks % _OUTLOOK_TICKS == 0:
                    self._look_ahead(pose)
                self._touched.follow(pose, cost)
                yield self._steer()
                yield from self._avoid_contact()
        return self._failure()

    def _may_be_cut_off(self, pose: PoseEstimate) -> bool:
        """Whether it is time to ask that. A robot inside a closure must first get out."""
        return not self._ways_compared and pose.doubt < _ROUGHLY_SURE and self._zones.depth(pose.place) < 0

    def _cut_off(self, pose: PoseEstimate) -> Behaviour[Outcome | None]:
        self._ways_compared = True
        closures = yield from closures_in_the_way(self._way, self._zones, pose.place, self._stop)
        names = " and ".join(closures)
        return Outcome(Code.CLOSED, f"the only way is cut off by the closure of {names}") if names else None

    def _try_harder(self) -> None:
        if self._named and not self._hemmed_in:
            self._hemmed_in = True
            self._plan()

    def _plan(self) -> None:
        self._zones = Zones(self._atlas, self._robot.map.barriers)
        (version, shared), newest = self._robot.map.obstacles, self._robot.map.atlas
        of_newest = newest and version == newest.version and self._fits(newest)
        usable = version == self._atlas.version or of_newest
        obstacles = [*(shared if usable else ()), *self._touched.obstacles]
        plan = plan_to(self._goal, self._zones, obstacles, self._exact, self._hemmed_in)
        self._stop, self._way, self._passable = plan
        self._least, self._ways_compared = math.inf, False

    def _fits(self, atlas: Atlas | None) -> bool:
        """Whether this trip's coordinates hold in an atlas."""
        return atlas is not None and (atlas is self._atlas or atlas.shares_grid(self._atlas))

    def _look_ahead(self, pose: PoseEstimate) -> None:
        place = pose.place
        path = self._way.path(place)
        stride = max(_WAY_STRIDE, math.ceil(len(path) / (MOST_WAY_POINTS - 1)))
        way = np.r_[path[stride:-1:stride], path[-1]]
        length = float(abs(np.diff(way, prepend=place)).sum())
        newest = self._fits(self._robot.map.atlas)  # the server has no other
        self._robot.expect(
            length, pose.doubt, self._steering.pace.share, tuple(way.tolist()) if newest else ()
        )

    def _hopeless(self, patience: int) -> bool:
        localiser, waited = self._localiser, self._robot.memory.ticks - self._progress_at
        return (
            waited > (patience if localiser.pose else patience // 5)
            or self._hopeless_now()
            or localiser.searches > self._first_search + _MOST_SEARCHES
        )

    def _hopeless_now(self) -> bool:
        most = _MOST_CONTACTS if self._exact else _MOST_EXPLORING
        return self._contacts >= most or self._fruitless >= _MOST_FRUITLESS or self._arrival.covered

    def _steer(self) -> Command:
        assert self._localiser.particles  # since there is a pose
        return self._steering.command(self._localiser.particles, self._way)

    def _look_about(self) -> Behaviour[None]:
        for command in limited(self._robot.kept_out(cross_floor(self._robot)), _SEARCH_TICKS):
            yield Command(command.advance * self._steering.pace.share, command.turn)
            self._contacts += self._robot.percept.bumped

    def _arrived(self, pose: PoseEstimate) -> bool:
        gap = abs(pose.place - self._stop)
        return self._arrival.reached(pose, gap) if self._exact else gap < AS_GOOD

    def _progressed(self, cost: float) -> bool:
        if self._search != self._localiser.searches:  # the robot is elsewhere, so its progress so far is void
            self._search, self._least, self._ways_compared = self._localiser.searches, math.inf, False
            self._touched.forget_way()
        if cost < self._nearest - _PROGRESS:
            self._nearest, self._fruitless = cost, 0
        if cost >= self._least - _PROGRESS:
            return False
        self._least, self._contacts, self._side, self._progress_at = cost, 0, 0, self._robot.memory.ticks
        return True

    def _avoid_contact(self) -> Behaviour[None]:
        """Raise the cost of the touched place, so that enough contacts on a closed door lead round it."""
        if not self._robot.percept.bumped:
            return
        self._contacts, self._fruitless = self._contacts + 1, self._fruitless + 1
        self._touched.add(pose := self._localiser.pose, self._way)
        gap = abs(pose.place - self._stop) if pose else self._robot.task.progress.distance
        self._arrival.touch(gap)
        tries, more = divmod(self._contacts, _CONTACTS_A_TRY)
        if self._hopeless_now() or not self._exact or more or (pose and (yield from self._leads_round(pose))):
            return
        if tries % 2:
            yield from self._wait((tries + 1) // 2 * _WAIT)
        elif pose and gap > NEAR_GOAL:
            yield from self._feel_past(pose, tries // 2 * _TRACING_TICKS)

    def _leads_round(self, pose: PoseEstimate) -> Behaviour[bool]:
        """Whether the plan has found another way, now that it knows of the contacts."""
        while (cost := self._way.from_near(pose.place)) is None:
            yield HALT
        return cost < NO_WAY and self._touched.lead_round(pose, self._way)

    def _feel_past(self, start: PoseEstimate, ticks: int) -> Behaviour[None]:
        robot, began, cost = self._robot, self._robot.reckoning.place, self._way.at(start.place)
        ahead = complex(self._way.directions(np.array([start.place]))[0]) * cmath.rect(1, -start.heading)
        self._side = -self._side or (-1 if ahead.imag > 0 else 1)

        def past() -> bool:
            pose = self._localiser.pose
            return bool(
                pose and abs(robot.reckoning.place - began) > _PAST and self._way.at(pose.place) < cost
            )

        yield from limited(robot.kept_out(trace_obstacle(robot, self._side, _TRACING_HOP)), ticks, past)

    def _wait(self, seconds: float) -> Behaviour[None]:
        for _ in range(round(seconds / self._robot.motion.tick)):
            yield HALT
        self._touched.fade()
        self._steering.forget_contacts()
        least = self._least
        self._plan()
        self._least = least

    def _failure(self) -> Outcome:
        pose = self._localiser.pose
        if not self._passable and self._zones.depth(self._goal) > -EXACT_STAND_OFF:
            return Outcome(Code.CLOSED, "the place is closed")
        if not self._passable:
            cause = "the plan has no room for a robot" if self._atlas.planned else "no robot has driven"
            return Outcome(Code.UNREACHABLE, f"{cause} there")
        if self._contacts >= _BOXED_IN_CONTACTS and self._farthest < _BOX:  # whether or not it knows where
            return Outcome(Code.BLOCKED, "the robot is boxed in, and touches something at every try")
        if pose is None or not is_sure(self._robot, pose):
            return Outcome(Code.LOST, "the robot cannot tell where it is")
        if self._arrival.covered:
            return COVERED
        if self._least == math.inf and not self._atlas.planned:
            return Outcome(
                Code.UNREACHABLE, f"no robot has driven {'an open' if self._zones else 'a'} way from here"
            )
        return Outcome(Code.BLOCKED, "the robot found no way past an obstacle")
