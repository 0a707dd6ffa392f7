"""A radio log with commands, cut into the ticks that a live robot would have had."""

import math
from typing import NamedTuple

from lc_navigation.motion.sources import CommandedMotion, commanded_step
from lc_navigation.motion.step import MotionStep, Source
from lc_sensing.filter import DetectionFilter
from lc_sensing.logs import LogRow
from lc_sensing.percept import Levels

# Seconds; rows are gathered for at least this long, to resemble a live robot's 0.5 s tick.
_SHORTEST_TICK = 0.3
_LONGEST_TICK = 0.7  # seconds; a longer gap between rows is split, to resemble a live robot's 0.5 s ticks
# Seconds between two rows beyond which the motion is unknown, since one mean command says too little.
_LONGEST_SILENCE = 10.0


class Tick(NamedTuple):
    """One tick of a log: how the robot moved, and what it heard."""

    time: float  # at its end
    step: MotionStep | None  # None if the log does not say how the robot moved
    levels: Levels
    timely: bool = True  # False if only a later row has told of it


class LogTicks:
    """Cuts one robot's rows into ticks. A tick ends with the last row of some time, and uses no later."""

    def __init__(self, filter_: DetectionFilter) -> None:
        self._filter = filter_
        self._began = self._time = -math.inf
        self._commands = CommandedMotion()
        self._motion_is_known = self._all_odometry = True  # in the tick so far

    def add(self, row: LogRow, time: float) -> list[Tick]:
        """Return the ticks that ended before this row, which counts as made at `time`."""
        ticks = self._move_on(row, time) if time > self._time else []
        _, landmark, rssi, receiver, age = row.packet
        self._filter.hear(time, landmark, rssi, receiver, age)
        return ticks

    def finish(self) -> list[Tick]:
        """End the present tick, and return it unless it is empty."""
        source = Source.ODOMETRY if self._all_odometry else Source.COMMANDS
        step, ticks = self._commands.take_step(self._time)._replace(source=source), []
        if self._time > self._began:
            levels = self._filter.fresh_levels(self._time)
            ticks.append(Tick(self._time, step if self._motion_is_known else None, levels))
        self._began, self._motion_is_known, self._all_odometry = self._time, True, True
        return ticks

    def _move_on(self, row: LogRow, time: float) -> list[Tick]:
        elapsed = time - self._time
        ticks = self.finish() if self._time - self._began >= _SHORTEST_TICK or elapsed > _LONGEST_TICK else []
        if row.command is None or elapsed > _LONGEST_SILENCE:
            self._motion_is_known = False
        else:
            parts = math.ceil(elapsed / _LONGEST_TICK)
            advance, turn = row.command[0] * elapsed / parts, row.command[1] * elapsed / parts
            for part in range(1, parts):
                end = self._time + part * elapsed / parts
                source = Source.ODOMETRY if row.odometry else Source.COMMANDS
                step = commanded_step(advance, turn, time=end)._replace(source=source)
                ticks.append(Tick(end, step, {}, timely=False))
            self._commands.add(advance, turn)
            self._all_odometry &= row.odometry
        self._time = time
        return ticks
