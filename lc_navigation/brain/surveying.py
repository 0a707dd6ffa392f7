"""Learning places: tracing the walls that the atlas lacks, and driving to the floor that it knows least."""

import cmath
import math
from collections import deque
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from lc_core.landmarks import Landmark
from lc_navigation.moves.arcs import random_side
from lc_navigation.moves.feeling import spin, trace_obstacle, trace_walls
from lc_navigation.moves.walks import limited
from lc_navigation.places.atlas import CELL, NEED_STEPS, Atlas, Points, cells_around
from lc_navigation.protocol import Code, Outcome
from lc_navigation.state.robot import Behaviour, Command, Robot

# Metres from a landmark at which a place is 1/e as likely to be chosen for its survey; about the gap between
# beacons.
_SURROUNDINGS = 2.0
# The need of a landmark's own spot, before and after a robot has been there; unknown floor has about 1.
_NEED_UNREACHED, _NEED_REACHED = 4.0, 0.1
_VISITED = 0.7  # metres around the robot's own way since the last chart, within which no place is needy
_BEYOND = 1.5  # metres that a robot drives on at a needy place, to meet whatever lies there
_AT_BEACON = 0.7  # metres from a beacon's spot within which a place is needy for that beacon's sake
_PASS = 1.2  # metres to each side of a beacon over which its level falls clearly
_TURN_BACK = math.radians(220)  # after a contact, so that the hops go the other way along the same wall
_KNOWN_RADIUS = 0.3  # metres from a contact within which the atlas's wall is the one that was touched
_KNOWN_DOUBT = 0.6  # metres of doubt up to which a robot can tell that
_LONGEST_TRACE = 8  # times its ticks for which a survey goes on along a wall that is still new
_KNOWN_CONTACTS = 10  # in a row on known walls, about 5 m, after which tracing them teaches nothing
# Contacts that a robot makes on known walls near a beacon that no robot has reached, to find a missed door.
_DOOR_CONTACTS = 24

T = TypeVar("T")
Travel = Callable[[complex], Behaviour[Outcome]]


class Surveyor:
    """Carries out surveys. A wall that is still new when one ends is traced on in the next."""

    def __init__(self, robot: Robot) -> None:
        self._robot = robot
        self._tracing: Behaviour[None] | None = None
        self._traced_until = -1  # the robot's tick
        self._familiar = 0  # contacts in a row on known walls
        self._atlas: Atlas | None = None
        self._visited: deque[complex] = deque(maxlen=2000)  # in that atlas

    def survey(self, landmark: Landmark, ticks: int, travel: Travel) -> Behaviour[Outcome]:
        robot, outcome = self._robot, Outcome(Code.OK, "drove about")
        robot.task.exploring = True
        atlas = robot.localiser.atlas if robot.localiser else None
        if robot.memory.ticks - self._traced_until > ticks:  # the robot has done something else meanwhile
            self._tracing = None
        if not self._tracing and atlas and landmark in atlas.index:
            target = self._needy_place(atlas, landmark)
            outcome = yield from self._noting(travel(target))
            if outcome.ok and not (yield from self._noting(self._drive_beyond(target))):
                return outcome
            spot = atlas.spot_of(landmark)
            if outcome.ok and spot is not None and abs(target - spot) < _AT_BEACON:
                yield from self._noting(self._pass_to_and_fro())
                return outcome
            unreached = not atlas.reached[atlas.index[landmark]]
            self._familiar = -_DOOR_CONTACTS if unreached else _KNOWN_CONTACTS // 3
        if not self._tracing:
            self._tracing = robot.kept_out(trace_walls(robot, random_side(robot)))
        tracing = limited(self._tracing, ticks * (_LONGEST_TRACE if atlas else 1), self._on_known_walls)
        if (yield from self._noting(tracing)):
            self._tracing, self._familiar = None, 0
        self._traced_until = robot.memory.ticks
        return outcome

    def _on_known_walls(self) -> bool:
        """Call it at every tick of tracing."""
        localiser = self._robot.localiser
        if self._robot.percept.bumped and localiser:
            pose, atlas = localiser.pose, localiser.atlas
            sure = pose and pose.doubt < _KNOWN_DOUBT
            known = pose and sure and atlas.is_felt(cells_around(atlas, pose.place, _KNOWN_RADIUS)).any()
            self._familiar = self._familiar + 1 if known or self._familiar < 0 else max(self._familiar - 4, 0)
        return self._familiar >= _KNOWN_CONTACTS

    def _pass_to_and_fro(self) -> Behaviour[None]:
        """Go a little way along the wall at a beacon, and twice as far back, to hear where it is loudest."""
        side = random_side(self._robot)
        yield from self._pass_along(side, _PASS)
        yield from spin(self._robot, -side * _TURN_BACK)
        yield from self._pass_along(-side, 2 * _PASS)

    def _pass_along(self, side: int, metres: float) -> Behaviour[bool]:
        robot, end = self._robot, self._robot.reckoning.driven + metres
        walk = robot.kept_out(trace_obstacle(robot, side, _PASS / 3))
        ticks = round(4 * metres / robot.motion.step)
        return limited(walk, ticks, lambda: robot.percept.bumped and robot.reckoning.driven > end)

    def _drive_beyond(self, target: complex) -> Behaviour[bool]:
        """Drive over a place and on. Return whether that ended in contact."""
        robot = self._robot
        if robot.localiser and (pose := robot.localiser.pose):
            yield from spin(robot, math.remainder(cmath.phase(target - pose.place) - pose.heading, math.tau))
        straight = (Command(robot.motion.step, 0.0) for _ in range(round(_BEYOND / robot.motion.step)))
        for command in robot.kept_out(straight):
            yield command
            if robot.percept.bumped:
                return True
        return False

    def _noting(self, behaviour: Behaviour[T]) -> Behaviour[T]:
        """Run a behaviour, and remember where it leads."""
        try:
            while True:
                yield next(behaviour)
                localiser = self._robot.localiser
                if localiser and (pose := localiser.pose):
                    if localiser.atlas is not self._atlas:
                        self._atlas, self._visited = localiser.atlas, deque(maxlen=self._visited.maxlen)
                    if not self._visited or abs(pose.place - self._visited[-1]) > CELL:
                        self._visited.append(pose.place)
        except StopIteration as end:
            result: T = end.value
            return result
        finally:
            behaviour.close()

    def _needy_place(self, atlas: Atlas, landmark: Landmark) -> complex:
        spot = complex(atlas.spots[atlas.index[landmark]])
        rows, columns = np.nonzero(atlas.need)
        places: Points = np.r_[(columns + 1j * rows) * CELL, spot]
        spot_need = _NEED_UNREACHED if atlas.spot_of(landmark) is None else _NEED_REACHED
        needs = np.r_[atlas.need[rows, columns] / NEED_STEPS, spot_need]
        near = abs(places - spot) < 3 * _SURROUNDINGS
        weights = (needs**3)[near] * np.exp(-((abs(places[near] - spot) / _SURROUNDINGS) ** 2))
        places = places[near]
        if atlas is self._atlas and self._visited:
            weights[abs(places[:, None] - np.array(self._visited)).min(axis=1) < _VISITED] /= 100
        return complex(self._robot.random.choices(places.tolist(), weights.tolist())[0])
