"""The columns that we read: their usual names, and their units."""

import math
import re
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from lc_core.files.text import LARGEST_LIST


class TableKind(NamedTuple):
    title: str  # completes "this is not ..."
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    expected: tuple[str, ...] = ()  # are not read, and need no remark
    largest: int = LARGEST_LIST  # bytes
    most_lines: float = 1 << 20  # a full sheet of a spreadsheet
    keeps_others: bool = False  # whether other columns are carried along, and so left to the caller


IBEACON, EDDYSTONE = ("uuid", "major", "minor"), ("namespace", "instance")
ID_COLUMNS = ("id", *IBEACON, *EDDYSTONE)  # all that may tell which beacon a row is of
LARGEST_RECORDING = 8_000_000_000  # bytes; four days at 400 packets a second
_OF_BEACONS = ("x", "y", "z", "name", "near_obstacle", "plan_number", *IBEACON, *EDDYSTONE)
BEACON_IDS = TableKind("a beacon list", ("id",), ("name", "near_obstacle"), _OF_BEACONS)
BEACON_POSITIONS = BEACON_IDS._replace(required=("id", "x", "y"))

# Besides a column's own name, the likeliest first. Letter case, accents, spaces and punctuation do not count.
_OTHER_NAMES = {
    "id": "mac macaddress macaddr bssid address addr bdaddr deviceaddress devicemac beaconmac beaconaddress "
    "blemac bleaddress btaddress bluetoothaddress bluetoothmac macid apmac beaconid deviceid identifier "
    "landmark beacon device macadresse adresse adressemac direccionmac wlanbssid btleadvertisingaddress",
    "x": "posx xpos positionx xposition xcoord xcoordinate coordx locx locationx mapx easting xkoordinate",
    "y": "posy ypos positiony yposition ycoord ycoordinate coordy locy locationy mapy northing ykoordinate",
    "z": "height posz zpos positionz zposition zcoord zcoordinate coordz mountingheight mountheight "
    "beaconheight installheight installationheight "
    "elevation elev altitude alt hgt ht h hohe hoehe montagehohe hauteur altura altezza hoogte",
    "name": "beaconname label alias friendlyname bezeichnung nom nombre",
    "number": "plannumber no nr num beaconnumber beaconno beaconnr nummer numero n",
    "uuid": "proximityuuid ibeaconuuid beaconuuid id1",
    "major": "majorid majorvalue majornumber ibeaconmajor id2",
    "minor": "minorid minorvalue minornumber ibeaconminor id3",
    "namespace": "namespaceid eddystonenamespace",
    "instance": "instanceid eddystoneinstance",
    "time": "timestamp datetime localtime ts t stamp epoch epochtime unixtime unixtimestamp timeutc utctime "
    "utc timestamputc datetimeutc isotime scantime frametimeepoch frametime recordedat receivedat createdat "
    "lastseen lasttimeseen firstseen seen uptime elapsed elapsedtime elapsedrealtime boottime timesinceboot "
    "monotonic seconds secs sec millis milliseconds ms micros microseconds nanos nanoseconds "
    "zeit zeitstempel uhrzeit heure horodatage hora date",
    "date": "day datum fecha",
    "rssi": "signal signalstrength signallevel rss level dbm power pwr rxpower rxlevel strength rssivalue "
    "signalstarke pegel wlanradiosignal radiotapdbmantsignal",
    "robot": "robotname robotid walk walker",
    "receiver": "side",
    "speed": "linearvelocity linearspeed linearx",
    "turn_rate": "angularvelocity angularspeed angularz yawrate",
    "theta": "yaw heading orientation angle",
    "goal": "target destination goalid goalname to",
}
_DEGREE = math.pi / 180  # radians, in which all angles are given on


def _units(*groups: tuple[str, float]) -> dict[str, float]:
    return {name: size for names, size in groups for name in names.split()}


# Metres in each unit of length, under every spelling that a header may have.
_METRES = _units(
    ("m metres meters metre meter", 1),
    ("cm", 0.01),
    ("mm", 0.001),
    ("ft feet", 0.3048),
    ("in inches", 0.0254),
)
# Seconds in each unit of time, under every spelling that a header may have.
SECONDS = _units(
    ("s sec secs second seconds", 1),
    ("ms msec millis milliseconds", 1e-3),
    ("us usec micros microseconds", 1e-6),
    ("ns nsec nanos nanoseconds", 1e-9),
    ("min minutes", 60),
    ("h hours", 3600),
    ("days", 86_400),
)
# Levels in percent are refused or converted by the logs' reader, which sees that they are positive.
UNITS: Mapping[str, Mapping[str, float]] = {
    **dict.fromkeys(("x", "y", "z"), _METRES),
    **dict.fromkeys(("time", "age"), SECONDS),
    "theta": _units(("rad radians", 1), ("deg degrees", _DEGREE)),
    "speed": _units(("ms mps", 1), ("cms", 0.01), ("mms", 0.001), ("kmh", 1 / 3.6)),
    "turn_rate": _units(("rads", 1), ("degs dps", _DEGREE)),
    "rssi": _units(("dbm db percent", 1)),
}
COLUMNS = sorted({*_OTHER_NAMES, *UNITS, *_OF_BEACONS})
_LONGEST_NAME = 80  # characters, with any remark
_SIGNS = str.maketrans({"%": "percent", "°": "deg", "μ": "u"})
_REMARK = re.compile(r"[(\[][^()\[\]]*[)\]]\s*$")
_FROM_THE_FLOOR = re.compile(r"(above|from|over|off)[ _-]?(the )?(floor|ground)|agl\b|\baff\b", re.IGNORECASE)


class Spelling(NamedTuple):
    rank: int  # 0 for the column's own name
    unit: float | None = None  # its size in our unit, if the header states one


@lru_cache(maxsize=1 << 12)
def key(header: str) -> str:
    """A header without what does not count.

    >>> key(" Höhe [cm]"), key("#")
    ('hohecm', 'number')
    """
    plain = unicodedata.normalize("NFKD", header).casefold().translate(_SIGNS)
    return "".join(filter(str.isalnum, plain)) or ("number" if plain.strip() == "#" else "")


def spelling_of(column: str, header: str) -> Spelling | None:
    """None if the header is no name of the column, or states a unit that we do not know."""
    if len(header) > _LONGEST_NAME:
        return None
    known = _spellings(column)
    header = _FROM_THE_FLOOR.sub("", header) if column == "z" else header
    if (found := known.get(key(header))) or (column in UNITS and column != "time"):
        return found
    return known.get(key(_REMARK.sub("", header)))  # such as "MAC (label)" or "time (local)"


def stated_unit(column: str, header: str) -> float | None:
    """Of any header that ends in a unit, such as "Abstand (mm)"."""
    ending = _REMARK.search(header) or re.search(r"[_ ][^_ ]+$", header)
    return UNITS.get(column, {}).get(key(ending[0])) if ending else None


@cache
def _spellings(column: str) -> dict[str, Spelling]:
    units, found = UNITS.get(column, {}), dict[str, Spelling]()
    for rank, name in enumerate([key(column), *_OTHER_NAMES.get(column, "").split()]):
        found[name] = Spelling(rank, units.get(name))
        for unit, size in units.items():
            for joint in ("", "in"):
                found.setdefault(name + joint + unit, Spelling(rank, size))
    return found
