"""Following the robots of a radio log through a map's places, as their own localisers would."""

import logging
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lc_core.errors import InputError
from lc_core.landmarks import Landmark
from lc_mapper.replay.log_reading import ReplaySettings, filter_for, ordered_rows
from lc_mapper.replay.log_ticks import LogTicks, Tick
from lc_navigation.motion.step import MotionStep, StepVariance
from lc_navigation.places.atlas import CELL, Atlas
from lc_navigation.places.localiser import Localiser
from lc_navigation.protocol import Belief
from lc_sensing.logs.rows import Request
from lc_sensing.packets import access_point

# For a tick with no command, in which the robot may have moved by 0.15 m and turned by 22 degrees.
_UNKNOWN_MOTION = StepVariance(0.15**2, 0.15**2, (math.pi / 8) ** 2)
# Share of its diagonal by which a map is bent. A trip does not mind, but a position in the map's frame does.
_BEND = 0.009
# Share of the localiser's own doubt that counts beside that, since it is kept wide for the sake of steering.
_OWN_DOUBT = 0.78
_NOTABLE_LOUDNESS = 6.0  # dB; receivers of one make differ by a third of that

_log = logging.getLogger(__name__)


class Estimate(NamedTuple):
    """Where one robot was believed to be at one time of a log."""

    robot: str
    time: float
    belief: Belief


def follow(
    atlas: Atlas, path: Path, settings: ReplaySettings, seed: int, names: Mapping[Landmark, str]
) -> Iterator[Estimate]:
    """Yield estimates at least once a second, from a robot's first known beacon on, using no later row.

    `names` has the map's landmarks, with the names by which a log may call them.
    """
    followers: dict[str, _Follower] = {}
    commanded = False
    request = Request(settings, names)
    # A map of Wi-Fi knows access points, whose ids stand for several addresses each.
    if settings.radio == "auto" and all(one == access_point(one) for one in atlas.index):
        settings = replace(settings, radio="wifi")
    for row in ordered_rows(path, request):
        if row.robot not in followers:
            ticks = LogTicks(filter_for(row.packet, settings, atlas.index))
            followers[row.robot] = _Follower(
                row.robot,
                ticks,
                Localiser(atlas, np.random.default_rng(seed), offsets=atlas.fleet.offsets(row.robot)),
            )
        commanded |= row.command is not None
        yield from followers[row.robot].take(followers[row.robot].ticks.add(row))
    if not commanded:
        raise InputError(f"{path}: following a robot takes its commands, in the columns speed and turn_rate")
    for robot, follower in followers.items():
        yield from follower.take(follower.ticks.finish())
        if abs(loudness := follower.loudness) > _NOTABLE_LOUDNESS:
            _log.info(
                "%s: the levels of %s are %+.0f dB against the map's", path, robot or "the robot", loudness
            )


class _Follower:
    def __init__(self, robot: str, ticks: LogTicks, localiser: Localiser) -> None:
        self._robot, self.ticks, self._localiser = robot, ticks, localiser
        self._belief: Belief | None = None
        self._bend = _BEND * CELL * math.hypot(*localiser.atlas.need.shape)
        self._calibration = cache(partial(localiser.atlas.fleet.calibration, robot))

    @property
    def loudness(self) -> float:
        return self._localiser.loudness

    def take(self, ticks: Iterable[Tick]) -> Iterator[Estimate]:
        localiser = self._localiser
        for tick in ticks:
            if tick.step:
                calibration = self._calibration(tick.step.source)
                localiser.noise = calibration.noise
                localiser.move(calibration.corrected(tick.step))
            else:
                localiser.move(MotionStep(0.0, 0.0, time=tick.time, variance=_UNKNOWN_MOTION))
            localiser.hear(tick.time, tick.levels)
            if tick.timely and (guess := localiser.best_guess):
                self._belief = guess.belief._replace(doubt=math.hypot(_OWN_DOUBT * guess.doubt, self._bend))
            if self._belief:
                yield Estimate(self._robot, tick.time, self._belief)
