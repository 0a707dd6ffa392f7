"""Following the robots of a radio log through a map's places, as their own localisers would."""

import logging
import math
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lc_core.errors import InputError
from lc_core.landmarks import Landmark
from lc_core.tables.robot_names import known_spelling
from lc_mapper.charting.packing import Packed, pack
from lc_mapper.plans.chart import chart_on_plan
from lc_mapper.plans.floor_plan import FloorPlan
from lc_mapper.replay.log_reading import ReplaySettings, filter_for, ordered_rows
from lc_mapper.replay.log_ticks import LogTicks, Tick
from lc_navigation.motion.step import MotionStep, StepVariance
from lc_navigation.places.atlas import CELL, Atlas
from lc_navigation.places.frames import map_frame
from lc_navigation.places.keyframes import Keyframer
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
_PLAN_ERROR = 0.3  # metres by which the radio misplaces things on a plan, alike for a whole drive
# Keyframes after which a drive is first charted on a plan, the factor until the next time, and the most that
# a chart then uses, which bounds its time.
_FIRST_CHART, _GROWTH, _MOST_KEYFRAMES = 3.0, 1.6, 4000
_TICKS_KEPT = 200  # that are followed again after such a chart; a belief settles in far fewer
_NOTABLE_LOUDNESS = 6.0  # dB; receivers of one make differ by a third of that

_log = logging.getLogger(__name__)


class Estimate(NamedTuple):
    """Where one robot was believed to be at one time of a log."""

    robot: str
    time: float
    belief: Belief


def follow(
    atlas: Atlas,
    path: Path,
    settings: ReplaySettings,
    seed: int,
    names: Mapping[Landmark, str],
    plan: FloorPlan | None = None,
) -> Iterator[Estimate]:
    """Yield estimates at least once a second, from a robot's first known beacon on, using no later row.

    `names` has the map's landmarks, with the names by which a log may call them. With a `plan`, each
    robot's own drive is charted on it as the log goes on, as a server would do. Estimates are in the map's
    frame.
    """
    followers: dict[str, _Follower] = {}
    for robot, tick in ticks_of(atlas, path, settings, names):
        if robot not in followers:
            name = known_spelling(robot, atlas.fleet.names.tolist())  # by which the map has its calibration
            followers[robot] = _Follower(name, atlas, seed, plan)
        if belief := followers[robot].take(tick):
            yield Estimate(robot, tick.time, belief)
    for robot, follower in followers.items():
        if abs(loudness := follower.loudness) > _NOTABLE_LOUDNESS:
            _log.info(
                "%s: the levels of %s are %+.0f dB against the map's", path, robot or "the robot", loudness
            )


def ticks_of(
    atlas: Atlas, path: Path, settings: ReplaySettings, names: Mapping[Landmark, str]
) -> Iterator[tuple[str, Tick]]:
    """Each robot's ticks, with the levels of the atlas's beacons."""
    cutters: dict[str, LogTicks] = {}
    commanded, request = False, Request(settings, names)
    # A map of Wi-Fi knows access points, whose ids stand for several addresses each.
    if settings.radio == "auto" and all(one == access_point(one) for one in atlas.index):
        settings = replace(settings, radio="wifi")
    for row in ordered_rows(path, request):
        if row.robot not in cutters:
            cutters[row.robot] = LogTicks(filter_for(row.packet, settings, atlas.index))
        commanded |= row.command is not None
        for tick in cutters[row.robot].add(row, row.packet.time):
            yield row.robot, tick
    if not commanded:
        raise InputError(f"{path}: following a robot takes its commands, in the columns speed and turn_rate")
    for robot, cutter in cutters.items():
        yield from ((robot, tick) for tick in cutter.finish())


class _Follower:
    def __init__(self, robot: str, atlas: Atlas, seed: int, plan: FloorPlan | None) -> None:
        self._robot, self._seed, self._plan = robot, seed, plan
        self._belief: Belief | None = None
        self._bend = _PLAN_ERROR if atlas.planned else _BEND * CELL * math.hypot(*atlas.need.shape)
        self._keyframer, self._keyframes, self._chart_at = Keyframer(), list[Packed](), _FIRST_CHART
        self._past: deque[Tick] = deque(maxlen=_TICKS_KEPT)
        self._start(atlas)

    @property
    def loudness(self) -> float:
        return self._localiser.loudness

    def take(self, tick: Tick) -> Belief | None:
        self._follow(tick)
        if self._plan:
            self._learn(self._plan, tick)
        if tick.timely and (guess := self._localiser.best_guess):
            belief = guess.belief._replace(doubt=math.hypot(_OWN_DOUBT * guess.doubt, self._bend))
            self._belief = map_frame(self._localiser.atlas).of_belief(belief)
        return self._belief

    def _start(self, atlas: Atlas) -> None:
        random, offsets = np.random.default_rng(self._seed), atlas.fleet.offsets(self._robot)
        self._localiser = Localiser(atlas, random, offsets=offsets)
        self._calibration = cache(partial(atlas.fleet.calibration, self._robot))

    def _follow(self, tick: Tick) -> None:
        localiser = self._localiser
        if tick.step:
            calibration = self._calibration(tick.step.source)
            localiser.noise = calibration.noise
            localiser.move(calibration.corrected(tick.step))
        else:
            localiser.move(MotionStep(0.0, 0.0, time=tick.time, variance=_UNKNOWN_MOTION))
        localiser.hear(tick.time, tick.levels)

    def _learn(self, plan: FloorPlan, tick: Tick) -> None:
        """Chart the drive so far, and follow its last part again in that better atlas."""
        self._past.append(tick)
        if not tick.step:
            self._keyframer.interrupt()
        elif keyframe := self._keyframer.add(tick.step, tick.levels):
            self._keyframes.append(pack(self._robot, keyframe))
        if len(self._keyframes) >= self._chart_at:
            self._chart_at = _GROWTH * len(self._keyframes)
            if chart := chart_on_plan(plan, dict(enumerate(self._keyframes[-_MOST_KEYFRAMES:]))).chart:
                self._start(chart.atlas)
                for one in self._past:
                    self._follow(one)
