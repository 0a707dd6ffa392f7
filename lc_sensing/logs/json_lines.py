"""Logs of JSON messages, such as those of ESPresense, Theengs Gateway and OpenMQTTGateway."""

from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

from lc_core.errors import InputError
from lc_core.files.kinds import FileKind, wrong_kind
from lc_core.landmarks import folded_name, is_landmark
from lc_core.tables.blocks import in_blocks
from lc_core.tables.cells import Header, Row
from lc_core.tables.columns import IBEACON, key
from lc_core.tables.hints import present_hints
from lc_core.tables.omissions import Omissions
from lc_core.tables.robot_names import with_one_spelling
from lc_core.tables.sheets import Sheet
from lc_sensing.logs.json_keys import COLUMNS, Keys, Units, find_keys
from lc_sensing.logs.json_messages import NO_READING, Fields, Message, messages_in
from lc_sensing.logs.mqtt_topics import REMEMBERED, parse_topic, sender_of
from lc_sensing.logs.optional_columns import RECEIVERS
from lc_sensing.logs.rows import LogRow, Request
from lc_sensing.logs.tabular import readings_of, suggest_wifi

_NO_TIME = "no time"
_BLANK_ROW = dict.fromkeys(COLUMNS, "")
_LONGEST_ADDRESS = len("00:00:00:00:00:00")  # characters; a longer id is an iBeacon's


def read_json_lines(sheet: Sheet, request: Request) -> Iterator[LogRow]:
    """Each gateway is a robot."""
    rows = _Rows(sheet.path, request).of_sheet(sheet)
    return readings_of(sheet.path, with_one_spelling(in_blocks(rows)), request, forgiving=True)


class _Rows:
    """Turns messages into the rows of a table."""

    def __init__(self, path: Path, request: Request) -> None:
        self._path, self._omitted, self._hints = path, Omissions(path), present_hints()
        self._names = {folded_name(name) for name in request.listed.values() if name}
        self._by_frame = request.settings.identity == "frame"
        self._may_suggest_wifi = request.settings.radio == "auto"
        self._no_id = "no iBeacon's id" if self._by_frame else "no address of a beacon"
        self._keys_of = lru_cache(REMEMBERED)(self._find_keys)
        self._id_among = lru_cache(REMEMBERED)(self._find_id)
        self._header_with = cache(lambda units: Header(COLUMNS, [], dict(units)))

    def of_sheet(self, sheet: Sheet) -> Iterator[Row]:
        count = 0
        for message in messages_in(sheet, self._omitted):
            for layers in self._readings_in(message.layers):
                if isinstance(row := self._row(message, layers), str):
                    self._omitted.add(row, message.line)
                else:
                    count += 1
                    yield row
        if self._omitted.counts[_NO_TIME] > count:
            raise InputError(
                f"{self._path}: these JSON messages have no times; record them with times, as in "
                "`mosquitto_sub -t TOPIC -F %j`, or name the key that has them, as in --column time=KEY"
            )
        if not count:
            lacking = self._no_id if self._omitted.counts[self._no_id] else "no new message with a level"
            remedy = "a reading needs a time, an id and an rssi, and --column NAME=KEY names other keys"
            raise wrong_kind(self._path, FileKind.JSON, f"a radio log: it has {lacking}; {remedy}")
        self._omitted.report()

    def _readings_in(self, layers: list[Fields]) -> list[list[Fields]]:
        """A message may list a whole scan."""
        for value in layers[-1].values():
            if type(value) is list and any(map(self._has_level, value)):
                return [[*layers, one] for one in value if isinstance(one, dict)]
        return [layers]

    def _has_level(self, value: object) -> bool:
        return isinstance(value, dict) and "rssi" in self._keys_of(tuple(value)).columns

    def _row(self, message: Message, layers: list[Fields]) -> Row | str:
        """A reading's row, or the reason why there is none."""
        cells, ids, units = self._cells(layers)
        topic = cells.get("topic") or message.topic
        if not cells["rssi"] or parse_topic(topic).is_status:
            return NO_READING
        if cells.get("retain") == "1":
            return "a message that the broker had retained from an earlier time"
        if self._by_frame:
            ids.append(":".join(cells.get(part, "") for part in IBEACON))
        cells["id"] = self._id_among(topic, *ids)
        if message.time and "time" not in self._hints.columns:
            cells["time"], units = message.time, ()
        if not (cells["id"] and cells["time"]):
            return _NO_TIME if cells["id"] else self._no_id
        if cells["receiver"] and cells["receiver"].lower() not in RECEIVERS:  # but a gateway's name
            cells["robot"], cells["receiver"] = cells["robot"] or cells["receiver"], ""
        if not cells["robot"] and self._hints.columns.get("robot") != "":
            cells["robot"] = sender_of(topic, *ids)
        return Row(self._path, message.line, cells, self._header_with(units))

    def _cells(self, layers: list[Fields]) -> tuple[dict[str, str], list[str], Units]:
        """The level and the ids are the innermost. In all else, what wraps a payload goes before it."""
        cells, ids, level = _BLANK_ROW.copy(), list[str](), ""
        units: Units = ()
        for fields in reversed(layers):
            keys = self._keys_of(tuple(fields))
            for column, name in keys.columns.items():
                if isinstance(value := fields[name], str):
                    cells[column] = value.strip()
                elif value is True:
                    cells[column] = "1"
            if not level and "rssi" in keys.columns and not keys.is_status:
                level = cells["rssi"]
                ids = [value for name in keys.ids if isinstance(value := fields[name], str)]
            if keys.units or "time" in keys.columns:
                units = keys.units
        cells["rssi"] = level
        return cells, ids, units

    def _find_keys(self, names: tuple[str, ...]) -> Keys:
        keys = find_keys(self._hints, names)
        if self._may_suggest_wifi and "bssid" in map(key, keys.ids[:1]) and "age" not in keys.columns:
            self._may_suggest_wifi = False
            suggest_wifi(self._path)
        return keys

    def _find_id(self, topic: str, *ids: str) -> str:
        """ESPresense puts a kind of device before some, as in known:ADDRESS and iBeacon:UUID-MAJOR-MINOR."""
        for text in (*ids, *parse_topic(topic).other_levels):
            if folded_name(text) in self._names:
                return text
            for one in (text.strip(), text.partition(":")[2]):
                if is_landmark(one) and (len(one) > _LONGEST_ADDRESS or not self._by_frame):
                    return one
        return ""
