"""Reading radio logs: `time,id,rssi`, and optionally `robot`, `receiver`, `age` and commands."""

import logging
import re
from collections.abc import Iterator
from datetime import datetime, timezone
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from lc_sensing.commands import Command
from lc_sensing.errors import InputError
from lc_sensing.landmarks import parse_landmark
from lc_sensing.packets import Packet
from lc_sensing.percept import LEFT, RIGHT, UNKNOWN
from lc_sensing.tables import Row, read_table

_RECEIVERS = {"left": LEFT, "l": LEFT, "right": RIGHT, "r": RIGHT, "": UNKNOWN}
_ISO = re.compile(r"(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:[.,](\d+))? ?(Z|[+-]\d\d:?\d\d)?", re.IGNORECASE)
_MILLISECONDS = 1e11  # an epoch time above this is not in seconds
_FASTEST, _FASTEST_TURN = 5.0, 12.0  # m/s and rad/s; more means another unit

_log = logging.getLogger(__name__)
_parse_landmark = lru_cache(maxsize=1 << 16)(parse_landmark)


class LogRow(NamedTuple):
    robot: str
    packet: Packet
    command: Command | None  # the mean since the robot's previous time


def read_log(path: Path) -> Iterator[tuple[str, Packet]]:
    """Each row's robot and packet."""
    return ((robot, packet) for robot, packet, _ in read_rows(path))


def read_rows(path: Path) -> Iterator[LogRow]:
    """A last row that was cut off is left out, with a note."""
    held: LogRow | InputError | None = None
    for row in read_table(path, ("time", "id", "rssi")):
        if isinstance(held, InputError):
            raise held
        if held:
            yield held
        try:
            held = LogRow(row.text("robot"), _packet(row), _command(row))
        except InputError as error:
            held = error
    # An rssi cut after its first digit would pass for a very strong signal.
    if isinstance(held, InputError) or (held and -10 < held.packet.rssi <= 0):
        _note_cut_off(path)
    elif held:
        yield held


def _command(row: Row) -> Command | None:
    """A log with only one of the two columns has no commands: a survey app's speed is not one."""
    cells = row.cells
    if "turn_rate" not in cells or "speed" not in cells or not (cells["speed"] or cells["turn_rate"]):
        return None
    speed, turn_rate = row.number("speed"), row.number("turn_rate")
    if abs(speed) > _FASTEST or abs(turn_rate) > _FASTEST_TURN:
        raise row.error(
            f"speed {speed:g} and turn_rate {turn_rate:g} must be in m/s and rad/s, "
            f"at most {_FASTEST:g} and {_FASTEST_TURN:g}"
        )
    return speed, turn_rate


@lru_cache(maxsize=1)  # once, also if the log is read twice
def _note_cut_off(path: Path) -> None:
    _log.warning("%s: the last row seems cut off, and is left out", path)


def _packet(row: Row) -> Packet:
    cells = row.cells
    try:  # nearly every row is plain, and this way is three times as quick
        moment, landmark, rssi = float(cells["time"]), _parse_landmark(cells["id"]), float(cells["rssi"])
        age = float(cells["age"]) if cells.get("age") else None
        if abs(moment) + abs(rssi) + (age or 0) < _MILLISECONDS and (age or 0) >= 0:
            return Packet(moment, landmark, rssi, _RECEIVERS[cells.get("receiver", "")], age)
    except (KeyError, ValueError):
        pass
    receiver = _RECEIVERS.get(row.text("receiver").lower())
    if receiver is None:
        raise row.error(f"receiver is {row.text('receiver')[:40]!r}, not left or right")
    age = max(row.number("age"), 0) if row.text("age") else None
    return Packet(_seconds(row), row.landmark("id"), row.number("rssi"), receiver, age)


def _seconds(row: Row) -> float:
    if not (match := _ISO.fullmatch(row.text("time"))):
        try:
            number = row.number("time")
        except InputError:
            raise row.error(
                f"time is {row.text('time')[:40]!r}, neither seconds nor an ISO date and time"
            ) from None
        while abs(number) > _MILLISECONDS:  # also micro- and nanoseconds
            number /= 1000
        return number
    date, clock, fraction, zone = match.groups("")
    try:
        moment = datetime.strptime(f"{date} {clock} {zone.upper() or 'Z'}", "%Y-%m-%d %H:%M:%S %z")
    except ValueError as error:
        raise row.error(f"time: {error}") from None
    return (moment - datetime.fromtimestamp(0, timezone.utc)).total_seconds() + float(f"0.{fraction}")
