"""Which of a JSON object's keys stand for which of a log's columns."""

from collections.abc import Sequence
from typing import NamedTuple

from lc_core.tables.columns import IBEACON, key, spelling_of
from lc_core.tables.hints import Hints
from lc_sensing.logs.tabular import LOG

COLUMNS = [*LOG.required, *LOG.optional]
_WITH_UNITS = ("time", "age", "speed", "turn_rate")
# Keys that go before a column's usual names. ESPresense's id may be an alias, and the time of a decoded
# Eddystone frame is the beacon's uptime.
_FIRST = {"id": ("mac",), "time": ("tst", "unixtime", "utctime", "timestamp")}
_LAST = {"robot": ("gateway", "gatewayid", "gatewaymac", "room", "node", "scanner")}
_OF_SENSORS = ("power", "side")  # usual names of our columns, which decoded sensors use for other things
# A gateway's report on itself has one of these, beside its own address and the level of its Wi-Fi.
_OF_STATUS = {"ip", "freemem", "freeheap"}

Units = tuple[tuple[str, float], ...]  # columns, each with the size of its unit


class Keys(NamedTuple):
    columns: dict[str, str]  # the key of each column that the object has, and of MQTT's topic and retain
    ids: list[str]  # the keys that may hold the beacon's id, the likeliest first
    units: Units  # those that the keys state
    is_status: bool


def find_keys(hints: Hints, names: Sequence[str]) -> Keys:
    plain = {key(name): name for name in names}
    found = {column: _candidates(column, plain, hints) for column in (*COLUMNS, *IBEACON, "topic", "retain")}
    if not (found["speed"] and found["turn_rate"]):  # and then these are a sensor's own values
        found["speed"] = found["turn_rate"] = found["motion"] = []
    ids = found.pop("id")
    columns = {column: its[0] for column, its in found.items() if its}
    spellings = {column: spelling_of(column, columns.get(column, "")) for column in _WITH_UNITS}
    units = tuple((column, one.unit) for column, one in spellings.items() if one and one.unit)
    return Keys(columns, ids, units, not _OF_STATUS.isdisjoint(plain))


def _candidates(column: str, plain: dict[str, str], hints: Hints) -> list[str]:
    """The likeliest first. `plain` has an object's keys, by their forms for comparing."""
    if (wanted := hints.columns.get(column)) is not None:
        if not wanted or key(wanted) not in plain:
            return []
        hints.followed.add(column)
        return [plain[key(wanted)]]
    spellings = {one: spelling_of(column, name) for one, name in plain.items() if one not in _OF_SENSORS}
    usual = [one for _, one in sorted((its.rank, one) for one, its in spellings.items() if its)]
    ranked = dict.fromkeys([*_FIRST.get(column, ()), *usual, *_LAST.get(column, ())])
    return [plain[one] for one in ranked if one in plain]
