"""A radio log with commands, cut into the ticks that a live robot would have had."""

import math
from collections.abc import Iterator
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
        self._commands, self._known = CommandedMotion(), True
        self._source = Source.ODOMETRY  # unless any row of the tick has commands

    def add(self, row: LogRow) -> Iterator[Tick]:
        """The ticks that ended before this row."""
        elapsed = row.packet.time - self._time
        if elapsed > 0:
            if self._time - self._began >= _SHORTEST_TICK or elapsed > _LONGEST_TICK:
                yield from self.finish()
            if row.command is None or elapsed > _LONGEST_SILENCE:
                self._known = False
            else:
                parts = math.ceil(elapsed / _LONGEST_TICK)
                advance, turn = (rate * elapsed / parts for rate in row.command)
                source = Source.ODOMETRY if row.odometry else Source.COMMANDS
                for part in range(1, parts):
                    time = self._time + part * elapsed / parts
                    yield Tick(
                        time,
                        commanded_step(advance, turn, time=time)._replace(source=source),
                        {},
                        timely=False,
                    )
                self._commands.add(advance, turn)
                self._source &= source
            self._time = row.packet.time
        self._filter.add(row.packet)

    def finish(self) -> Iterator[Tick]:
        step = self._commands.take_step(self._time)._replace(source=self._source)
        if self._time > self._began:
            yield Tick(self._time, step if self._known else None, self._filter.percept(self._time).levels)
        self._began, self._known, self._source = self._time, True, Source.ODOMETRY
