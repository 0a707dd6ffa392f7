"""Logs with a row for each reading: `time,id,rssi`, and perhaps `robot`, `receiver`, `age` and motion."""

import logging
import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path

from lc_core.errors import InputError
from lc_core.landmarks import Landmark, folded_name, parse_landmark
from lc_core.tables.cells import Header, Row
from lc_core.tables.columns import LARGEST_RECORDING, TableKind, key
from lc_core.tables.omissions import Omissions
from lc_sensing.commands import Command
from lc_sensing.logs.levels import BLANKS, Levels
from lc_sensing.logs.rows import DISORDER, LogRow, Request
from lc_sensing.logs.times import Times
from lc_sensing.packets import Packet
from lc_sensing.percept import LEFT, RIGHT, UNKNOWN

LOG = TableKind(
    "a radio log",
    ("time", "id", "rssi"),
    ("date", "robot", "receiver", "age", "speed", "turn_rate", "motion"),
    largest=LARGEST_RECORDING,
    most_lines=math.inf,
)
_SAMPLE = 3000  # rows from which the times' spelling is learnt; several scans of a crowded mall
_RECEIVERS = {"left": LEFT, "l": LEFT, "right": RIGHT, "r": RIGHT, "": UNKNOWN}
_MOTIONS = {"": False, "command": False, "commands": False, "odom": True, "odometry": True}
_FASTEST, _FASTEST_TURN = 5.0, 12.0  # m/s and rad/s; more means another unit
_LATEST = 1e12  # seconds; far beyond any date, and still exact to a millisecond
_CUT_LEVEL = -10  # dBm; a level cut after its first digit would pass for a very strong one

_log = logging.getLogger(__name__)
_parse_landmark = lru_cache(maxsize=1 << 16)(parse_landmark)


def readings_of(path: Path, rows: Iterator[Row], request: Request) -> Iterator[LogRow]:
    """Rows without a reading are left out, and so is a last row that was cut off, each with a note."""
    if not (sample := list(islice(rows, _SAMPLE))):
        raise InputError(f"{path}: no rows under the header")
    reader, held = _Reader(path, sample, request), sample[0]
    for row in chain(sample[1:], rows):
        if reading := reader.read(held):
            yield reading
        held = row
    try:
        last = reader.read(held)
    except InputError:
        if len(sample) == 1:
            raise
        reader.omitted.add("the last row seems cut off", held.line)
    else:
        if last and last.packet.rssi > _CUT_LEVEL:
            reader.omitted.add("the last row seems cut off", held.line)
        elif last:
            yield last
    reader.levels.check(path)
    reader.omitted.report()


class _Reader:
    def __init__(self, path: Path, sample: list[Row], request: Request) -> None:
        self.omitted, self._times = Omissions(path), Times(sample, request.settings)
        self.levels = Levels(request.settings.level_unit, self.omitted)
        self._named = {folded_name(name): one for one, name in request.listed.items() if name}
        self._header: Header = sample[0].header
        self._time_text: str | None = None  # the latest plain one, which stood under `_header`
        self._time, self._walker = 0.0, ""
        self._moment: tuple[str | None, float, Header] | None = None
        self._parts: dict[str, tuple[Header, float, int]] = {}  # each robot's last header, time and restarts
        of_wifi = {"bssid", "ssid"} & set(map(key, self._header.written))
        if of_wifi and "age" not in sample[0].cells and request.settings.radio == "auto":
            _log.info(
                "%s: a log without ages may be taken for BLE; if this is Wi-Fi, give --radio wifi",
                path,
            )

    def read(self, row: Row) -> LogRow | None:
        packet = self._plain(row)
        if packet is None and (packet := self._checked(row)) is None:
            return None
        # The rows of one scan share their robot and time, and so their walk.
        moment = row.cells.get("robot"), packet.time, row.header
        if moment != self._moment:
            self._moment, self._walker = moment, self._walk(row, packet.time)
        command = _command(row) if "turn_rate" in row.cells else None
        return LogRow(self._walker, packet, command, command is not None and _is_odometry(row))

    def _plain(self, row: Row) -> Packet | None:
        """Nearly every row is plain and usable, and this way is several times as quick."""
        cells, header = row.cells, row.header
        try:
            if cells["time"] != self._time_text or header is not self._header:
                time = float(cells["time"])
                if self._times.dated or not math.isfinite(time):
                    return None
                self._time = self._times.of_number(time, header.units.get("time"))
                self._time_text, self._header = cells["time"], header
            age = float(cells["age"]) * header.units.get("age", 1) if cells.get("age") else None
            landmark, receiver = _parse_landmark(cells["id"]), _RECEIVERS[cells.get("receiver", "")]
            if abs(self._time) < _LATEST and (age is None or 0 <= age < math.inf):
                level = self.levels.of_plain(cells["rssi"])
                return Packet(self._time, landmark, level, receiver, age) if level else None
        except (KeyError, ValueError):
            pass
        return None

    def _checked(self, row: Row) -> Packet | None:
        if (packet := self._careful(row)) is None:
            return None
        if not abs(packet.time) < _LATEST:
            raise row.error(f"time is {row.text('time')[:40]!r}, which is too large; give --time-unit")
        level = self.levels.of_number(packet.rssi, row.line)
        return packet._replace(rssi=level) if level else None

    def _careful(self, row: Row) -> Packet | None:
        for column in ("age", "receiver", "time", "id", "rssi"):
            if row.cells.get(column, "").lower() in BLANKS and column in row.cells:
                row.cells[column] = ""
        for what, cell in (
            ("time", row.cells["time"]),
            ("id", row.names_a_landmark()),
            ("level", row.cells["rssi"]),
        ):
            if not cell:
                self.omitted.add(f"no {what}", row.line)
                return None
        receiver = _RECEIVERS.get(row.text("receiver").lower())
        if receiver is None:
            raise row.error(f"receiver is {row.text('receiver')[:40]!r}, not left or right")
        age = max(row.number("age"), 0) if row.text("age") else None
        return Packet(
            self._times.of_row(row), self._landmark(row), self.levels.written_in(row), receiver, age
        )

    def _landmark(self, row: Row) -> Landmark:
        if named := self._named.get(folded_name(row.text("id"))):
            return named
        try:
            return row.landmark()
        except InputError as error:
            remedy = "nor is it a beacon's name" if self._named else "a name needs --beacons"
            raise InputError(f"{error}; {remedy}") from None

    def _walk(self, row: Row, time: float) -> str:
        """Where a clock starts anew under a repeated header, a further log was appended: another walk."""
        robot = row.text("robot")
        header, latest, restarts = self._parts.get(robot) or (row.header, time, 0)
        if header is not row.header and time < latest - DISORDER:
            restarts += 1
            _log.info("%s, line %d: time starts anew, so a new walk begins", row.path, row.line)
        self._parts[robot] = row.header, time, restarts
        return f"{robot} ({restarts + 1})".lstrip() if restarts else robot


def _command(row: Row) -> Command | None:
    """A log with only one of the two columns has no commands: a survey app's speed is not one."""
    cells = row.cells
    if "speed" not in cells:
        return None
    if cells["speed"].lower() in BLANKS or cells["turn_rate"].lower() in BLANKS:
        return None
    speed, turn_rate = row.number("speed"), row.number("turn_rate")
    if abs(speed) > _FASTEST or abs(turn_rate) > _FASTEST_TURN:
        raise row.error(
            f"speed {speed:g} and turn_rate {turn_rate:g} must be in m/s and rad/s, "
            f"at most {_FASTEST:g} and {_FASTEST_TURN:g}"
        )
    return speed, turn_rate


def _is_odometry(row: Row) -> bool:
    motion = row.cells.get("motion", "").lower()
    if motion not in _MOTIONS and motion not in BLANKS:
        raise row.error(f"motion is {row.text('motion')[:40]!r}, not commands or odometry")
    return _MOTIONS.get(motion, False)
