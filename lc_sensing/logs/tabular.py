"""Logs with a row for each reading: `time,id,rssi`, and perhaps `robot`, `receiver`, `age` and motion."""

import logging
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, groupby, repeat
from pathlib import Path
from typing import Any, TypeVar

from lc_core.errors import InputError
from lc_core.landmarks import Landmark, folded_name
from lc_core.tables.blocks import Block, ColumnParser, with_following
from lc_core.tables.cells import Header, Row
from lc_core.tables.columns import ID_COLUMNS, LARGEST_RECORDING, TableKind, key
from lc_core.tables.omissions import Omissions
from lc_sensing.logs.levels import Levels
from lc_sensing.logs.optional_columns import ages_in, commands_in, is_odometry, receiver_of
from lc_sensing.logs.rows import DISORDER, LogRow, Request, is_blank
from lc_sensing.logs.times import Times
from lc_sensing.packets import Packet

LOG = TableKind(
    "a radio log",
    ("time", "id", "rssi"),
    ("date", "robot", "receiver", "age", "speed", "turn_rate", "motion"),
    largest=LARGEST_RECORDING,
    most_lines=math.inf,
)
_SAMPLE = 3000  # rows from which the times' spelling is learnt; several scans of a crowded mall
_CUT_LEVEL = -10  # dBm; a level cut after its first digit would pass for a very strong one
_CUT_OFF, _GARBLED = "the last row seems cut off", "a time, id or level that cannot be read"

_Record = TypeVar("_Record", bound=tuple[Any, ...])
_log = logging.getLogger(__name__)


def readings_of(
    path: Path, blocks: Iterator[Block], request: Request, forgiving: bool = False
) -> Iterator[LogRow]:
    """Rows without a reading are left out, and so is a last row that was cut off, each with a note.

    A device's own file is read `forgiving`: a garbled row is left out too, unless most rows are.
    """
    first_blocks, sample = [], list[Row]()
    while len(sample) < _SAMPLE and (block := next(blocks, None)):
        first_blocks.append(block)
        sample += block.rows()
    if not sample:
        raise InputError(f"{path}: no rows under the header")
    _remark_on_columns(sample[0], request)
    reader = _Reader(path, sample[:_SAMPLE], request, forgiving)
    return chain.from_iterable(reader.readings(chain(first_blocks, blocks)))


def suggest_wifi(path: Path) -> None:
    _log.info("%s: a log without ages may be taken for BLE; if this is Wi-Fi, give --radio wifi", path)


def _remark_on_columns(first: Row, request: Request) -> None:
    of_wifi = {"bssid", "ssid"} & set(map(key, first.header.written))
    if of_wifi and "age" not in first.cells and request.settings.radio == "auto":
        suggest_wifi(first.path)
    for present, missing in (("speed", "turn_rate"), ("turn_rate", "speed")):
        if present in first.cells and missing not in first.cells:
            written = first.header.as_written(present)
            _log.info("%s: the column %s is not used, since there is no %s", first.path, written, missing)


class _Reader:
    def __init__(self, path: Path, sample: list[Row], request: Request, forgiving: bool) -> None:
        self._path, self._forgiving, self._has_several_rows = path, forgiving, len(sample) > 1
        self._omitted, self._times = Omissions(path), Times(sample, request.settings)
        self._levels = Levels(request.settings.level_unit)
        self._named = {folded_name(name): one for one, name in request.listed.items() if name}
        self._landmarks_in = ColumnParser(ID_COLUMNS, self._landmark)
        self._levels_in = ColumnParser(["rssi"], self._levels.of_row)
        self._receivers_in = ColumnParser(["receiver"], receiver_of)
        self._odometry_in = ColumnParser(["motion"], is_odometry)
        self._robots_in = ColumnParser(["robot"], lambda row: row.text("robot"))
        self._walks = _Walks()
        self._count = 0
        self._first_error: InputError | None = None

    def readings(self, blocks: Iterable[Block]) -> Iterator[list[LogRow]]:
        for block, following in with_following(blocks):
            if following and following.header is block.header:
                yield self._read_or_forgive(block)
            else:
                yield self._read_or_forgive(block.part(0, -1))
                yield self._read_last(block.part(-1, len(block)))
        if self._first_error and self._omitted.counts[_GARBLED] > self._count:
            raise self._first_error
        self._levels.check(self._path, self._omitted, self._count)
        self._omitted.report()

    def _read_or_forgive(self, block: Block) -> list[LogRow]:
        try:
            return self._read(block)
        except InputError as error:
            if len(block) > 1:  # halving finds the first of the faulty rows
                middle = len(block) // 2
                first_half = self._read_or_forgive(block.part(0, middle))
                return first_half + self._read_or_forgive(block.part(middle, len(block)))
            if not self._forgiving:
                raise
            self._first_error = self._first_error or error
            self._omitted.add(_GARBLED, block.lines[0])
            return []

    def _read_last(self, block: Block) -> list[LogRow]:
        """Read the row that ends the file, or that stands before a repeated header."""
        if not self._has_several_rows:
            return self._read(block)
        with suppress(InputError):
            readings = self._read(block)
            if not readings or readings[0].packet.rssi <= _CUT_LEVEL:
                return readings
        self._omitted.add(_CUT_OFF, block.lines[0])
        return []

    def _read(self, block: Block) -> list[LogRow]:
        """A block that raises an error is not counted, so its parts can be read again."""
        if not block:
            return []
        times, landmarks = self._times.of_block(block), self._landmarks_in(block)
        levels = self._levels_in(block)
        if None in times or None in landmarks or None in levels:
            return self._read_usable(block, times, landmarks, levels)
        packets = _records(Packet, times, landmarks, levels, self._receivers_in(block), ages_in(block))
        commands = commands_in(block)
        odometry = [False] * len(block)
        if any(commands):
            measured = self._odometry_in(block)
            odometry = [bool(command and it) for command, it in zip(commands, measured, strict=True)]
        walks = self._walks.names(block, self._robots_in(block), packets)
        self._count += len(block)
        return _records(LogRow, walks, packets, commands, odometry)

    def _read_usable(self, block: Block, *required: Sequence[object]) -> list[LogRow]:
        """Leave out the rows that have None for their time, id or level."""
        usable = [None not in values for values in zip(*required, strict=True)]
        readings = self._read(block.where(usable))
        for place, (time, landmark, level) in enumerate(zip(*required, strict=True)):
            if time is None or landmark is None:
                self._omitted.add("no time" if time is None else "no id", block.lines[place])
            elif level is None:
                self._omitted.add(self._levels.why_none(block.row(place)), block.lines[place])
        return readings

    def _landmark(self, row: Row) -> Landmark | None:
        if "id" in row.cells and is_blank(row.cells["id"]):
            row.cells["id"] = ""
        if not row.names_a_landmark():
            return None
        if named := self._named.get(folded_name(row.text("id"))):
            return named
        try:
            return row.landmark()
        except InputError as error:
            remedy = "nor is it a beacon's name" if self._named else "a name needs --beacons"
            raise InputError(f"{error}; {remedy}") from None


def _records(kind: type[_Record], *fields: Sequence[object]) -> list[_Record]:
    """Named tuples from a sequence for each field. Calling `kind` itself would take three times as long."""
    return list(map(tuple.__new__, repeat(kind), zip(*fields, strict=True)))


class _Walks:
    """Where a clock starts anew under a repeated header, a further log was appended: another walk."""

    def __init__(self) -> None:
        self._latest: dict[str, tuple[Header, float, int]] = {}  # each robot's header, time and restarts

    def names(self, block: Block, robots: list[str], packets: list[Packet]) -> list[str]:
        names = list[str]()
        for robot, alike in groupby(robots):
            first, count = len(names), len(list(alike))
            header, latest, restarts = self._latest.get(robot, (block.header, -math.inf, 0))
            if header is not block.header and packets[first].time < latest - DISORDER:
                restarts += 1
                _log.info(
                    "%s, line %d: time starts anew, so a new walk begins", block.path, block.lines[first]
                )
            self._latest[robot] = block.header, packets[first + count - 1].time, restarts
            names += [f"{robot} ({restarts + 1})".lstrip() if restarts else robot] * count
        return names
