"""The tasks of a robot that hears levels."""

import cmath
import math
from functools import partial

from lc_core.landmarks import Landmark, format_landmark
from lc_navigation.brain.surveying import Surveyor
from lc_navigation.motion.step import MotionStep
from lc_navigation.places.frames import frame_into
from lc_navigation.places.zones import Zones
from lc_navigation.protocol import Code, Hearing, LocalMap, Outcome, RouteRequest, View, is_final
from lc_navigation.state.robot import HALT, Behaviour, Command, Robot
from lc_navigation.topological.hearing.interface import HearingKind
from lc_navigation.topological.hearing.radio import Radio
from lc_navigation.topological.homing.pursuit import Homing
from lc_navigation.trips.arrival import turn_to
from lc_navigation.trips.petals import record_petals
from lc_navigation.trips.steering import Steering
from lc_navigation.trips.trip import PlaceTrip
from lc_sensing.percept import Percept

# Metres of doubt up to which the map's drops are heeded; with more, a robot would shun floor far from any
# drop.
_SURE_OF_CLIFFS = 0.8
# Metres ahead at which a wandering robot looks for a closed zone, so that it turns before entering.
_ZONE_FEELER = 0.3


class RadioPlaces(HearingKind):
    """The behaviour of a robot that hears levels. Where the atlas cannot help, it goes by sides."""

    code = Hearing.RADIO_PLACES
    steady = False

    def __init__(self, robot: Robot) -> None:
        super().__init__(robot)
        self._by_sides, self._steering = Radio(robot), Steering(robot)
        self._surveyor = Surveyor(robot)
        self._zones: Zones | None = None

    def view(self, percept: Percept) -> View:
        return self._by_sides.view(percept)

    def homing(self, target: Landmark) -> Homing:
        return self._by_sides.homing(target)

    def notice(self, step: MotionStep, percept: Percept) -> None:
        self._steering.notice(step, percept.levels)

    def forget_place(self) -> None:
        self._steering.forget_contacts()

    def cliffs_around(self) -> list[complex]:
        localiser = self.robot.localiser
        pose = localiser.pose if localiser and len(localiser.atlas.cliffs) else None
        if not (localiser and pose and pose.doubt < _SURE_OF_CLIFFS):
            return []
        around = (localiser.atlas.cliffs - pose.place) * cmath.rect(1, -pose.heading)
        return [complex(around[abs(around).argmin()])]

    def keep_out(self, walk: Behaviour[None]) -> Behaviour[None]:
        turn = 0.0
        for command in walk:
            if command.advance > 0 and self._faces_zone():
                turn = turn or self.robot.random.choice((1, -1)) * self.robot.motion.turn
                yield Command(0.0, turn)
            else:
                turn = 0.0
                yield command

    def take_bearings(self) -> Behaviour[Outcome]:
        return record_petals(self.robot, self._steering.pace.share)

    def go_to_spot(self, spot: LocalMap, patience: int, tolerance: float) -> Behaviour[Outcome]:
        while self.robot.map.atlas_awaited:
            yield HALT
        localiser = self.robot.localiser
        if not localiser or (frame := frame_into(localiser.atlas, spot)) is None:
            return Outcome(Code.UNREACHABLE, "the spot is not among the places that this robot knows")
        heading = None if spot.heading is None else spot.heading + cmath.phase(frame.factor)
        return (yield from self._travel(frame.shift, True, patience, tolerance, True, heading))

    def go_to(self, goal: Landmark, patience: int, tolerance: float = 0.0) -> Behaviour[Outcome]:
        """Radio passes through walls, so hearing the goal shows nothing, and the robot drives up to it."""
        while self.robot.map.atlas_awaited:
            yield HALT
        localiser, name = self.robot.localiser, format_landmark(goal)
        if localiser and (spot := localiser.atlas.spot_of(goal)) is not None:
            incomplete, spot_doubt = bool(localiser.atlas.partial), localiser.atlas.doubt_of(goal)
            outcome = yield from self._travel(
                spot,
                True,
                patience // 5 if incomplete else patience,
                tolerance if tolerance < math.inf else 0.0,
            )
            if outcome.ok:
                progress = self.robot.task.progress
                self.robot.task.progress = progress._replace(doubt=math.hypot(progress.doubt, spot_doubt))
                return Outcome(Code.OK, f"arrived at {name}")
            if not incomplete:
                return Outcome(outcome.code, f"on the way to {name}, {outcome.message}")
        elif localiser and not localiser.atlas.partial:
            answer = yield from self.robot.ask(RouteRequest(goal, ()))
            if isinstance(answer, Outcome) and is_final(answer):
                return answer
            return Outcome(Code.UNREACHABLE, f"{name} has been heard, but no robot has been at it")
        return (yield from self._by_sides.go_to(goal, patience))

    def visit(self, landmark: Landmark, patience: int, ticks: int) -> Behaviour[Outcome]:
        return self.go_to(landmark, patience)

    def learn_places(self, landmark: Landmark, patience: int, ticks: int) -> Behaviour[Outcome]:
        localiser = self.robot.localiser
        if localiser and landmark and localiser.atlas.partial and landmark not in localiser.atlas.index:
            yield from self._by_sides.go_to(landmark, patience)
        travel = partial(self._travel, exact=False, patience=patience)
        return (yield from self._surveyor.survey(landmark, ticks, travel))

    def _travel(
        self,
        goal: complex,
        exact: bool,
        patience: int,
        tolerance: float = 0.0,
        named: bool = False,
        heading: float | None = None,
    ) -> Behaviour[Outcome]:
        task = self.robot.task
        task.needs_atlas = True
        try:
            outcome = yield from PlaceTrip(self._steering, goal, exact, tolerance, named).travel(patience)
            if outcome.ok and heading is not None:
                yield from turn_to(self.robot, heading)
            return outcome
        finally:
            task.needs_atlas = False

    def _faces_zone(self) -> bool:
        """Whether driving on would lead into a closed zone, or deeper into one."""
        localiser, barriers = self.robot.localiser, self.robot.map.barriers
        if not (barriers.zones and localiser and (pose := localiser.pose)):
            return False
        zones, place = self._zones, pose.place
        if zones is None or zones.atlas is not localiser.atlas or not zones.stand_for(barriers):
            zones = self._zones = Zones(localiser.atlas, barriers)
        return zones.depth(place + cmath.rect(_ZONE_FEELER, pose.heading)) > max(zones.depth(place), 0)
