"""Keeping a robot's calibration, keyframes and localiser in step with the newest atlas."""

import cmath
from collections import deque
from copy import copy

import numpy as np

from lc_navigation.motion.calibration import Calibration
from lc_navigation.motion.dead_reckoning import DeadReckoning
from lc_navigation.motion.noise import NOISE
from lc_navigation.motion.step import MotionStep, Source
from lc_navigation.places.atlas import Atlas
from lc_navigation.places.keyframes import Keyframer
from lc_navigation.places.localiser import Localiser
from lc_navigation.state.robot import Robot
from lc_sensing.percept import Levels

_FIXES_KEPT = 24  # keyframes, about 9 m; dead reckoning from an older one would be worse than the radio
_LONG_TRACKED = 4.0  # metres for which a belief must have held, for its loss to show that the robot was moved


class Localisation:
    """Turns steps and levels into keyframes for the server, and into the robot's own pose."""

    def __init__(self, robot: Robot) -> None:
        self._robot, self.keyframer = robot, Keyframer()
        self._ends: deque[tuple[int, DeadReckoning]] = deque(maxlen=_FIXES_KEPT)  # of the latest keyframes
        self._source = Source.COMMANDS
        self._calibration: tuple[Atlas | None, Source, Calibration] = (None, self._source, Calibration())

    @property
    def calibration(self) -> Calibration:
        """For the source of the robot's last step."""
        atlas, source = self._robot.map.atlas, self._source
        if self._calibration[0] is not atlas or self._calibration[1] != source:
            found = Calibration(noise=NOISE[source])
            if atlas:
                found = atlas.fleet.calibration(self._robot.name, source)
            self._calibration = atlas, source, found
        return self._calibration[2]

    def corrected(self, step: MotionStep) -> MotionStep:
        self._source = step.source
        return self.calibration.corrected(step)

    def turn_for(self, advance: float, turn: float) -> float:
        return self.calibration.turn_for(advance, turn, bool(self._source))

    def forget(self) -> None:
        """Forget where the robot is, because it has been carried."""
        self._robot.localiser = None
        self._break_drive()

    def add(self, measured: MotionStep, levels: Levels) -> None:
        """Take a tick, once the robot's `last_step` and `reckoning` have it. Keyframes stay uncorrected."""
        robot = self._robot
        if keyframe := self.keyframer.add(measured, levels):
            robot.news.keyframes.append(keyframe)
            self._ends.append((keyframe.number, copy(robot.reckoning)))
        if localiser := robot.localiser:
            jumps, searches, tracked = localiser.jumps, localiser.searches, localiser.tracked
            localiser.move(robot.last_step)
            localiser.hear(measured.time, levels)
            # Beyond the charted floor a belief is often lost, but not on a trip.
            lost = localiser.searches > searches and tracked > _LONG_TRACKED and robot.task.needs_atlas
            if localiser.jumps > jumps or (lost and not robot.task.exploring):
                self._break_drive()
        self.follow_atlas()

    def follow_atlas(self) -> None:
        """Give the localiser the newest atlas, unless a trip's plan is tied to another grid."""
        robot, atlas = self._robot, self._robot.map.atlas
        own = robot.localiser.atlas if robot.localiser else None
        if atlas is own or (robot.task.needs_atlas and not (own and atlas and own.shares_grid(atlas))):
            return
        if atlas is None:
            robot.localiser = None
            return
        offsets, noise = atlas.fleet.offsets(robot.name), self.calibration.noise
        if robot.localiser is None:
            # Drawn from a copy, so that tasks which use no places run the same with them and without.
            random = np.random.default_rng(copy(robot.random).getrandbits(64))
            robot.localiser = Localiser(atlas, random, noise, offsets)
        else:
            robot.localiser.noise = noise
            robot.localiser.adopt(atlas, offsets)
        self._take_fix(robot.localiser)

    def _take_fix(self, localiser: Localiser) -> None:
        """A chart knows where the robot's last keyframe is, even where no earlier atlas reached."""
        fix, now = localiser.atlas.fleet.fix(self._robot.name), self._robot.reckoning
        if fix and (then := dict(self._ends).get(fix.keyframe)):
            place = fix.place + then.seen(now.place) * cmath.rect(1, fix.heading)
            localiser.start_around(np.array([place]), np.array([fix.heading + now.heading - then.heading]))
            localiser.strange = False

    def _break_drive(self) -> None:
        self.keyframer.interrupt()
        self._ends.clear()
