"""Landmark ids. A landmark is its 48-bit MAC address, held as a number."""

import hashlib
import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache

from lc_core.errors import InputError

Landmark = int
LARGEST_LANDMARK = 2**48 - 1  # the highest id, since a MAC address has 48 bits
# The ids of beacons that are only planned; they are locally administered, so no maker uses them.
PLANNED = range(0x020000000000, 0x020001000000)
LAST_NUMBER = 999_999  # the highest number of a beacon on a plan, since a planned id ends in its six digits

_SEPARATORS = re.compile(r"[:\-._ ]")  # what may stand between the digits of an address
_TWELVE_DIGITS = re.compile(r"[0-9a-f]{12}")  # a MAC address with no separators
# An iBeacon's UUID, major and minor.
_IBEACON = re.compile(r"\{?((?:[0-9a-f]-?){31}[0-9a-f])\}?[-:/_., ]+(\w{1,6})[-:/_., ]+(\w{1,6})")
IBEACON_PREFIX = b"\x02\x15"  # the frame's type and length


def parse_landmark(text: str) -> Landmark:
    """Read a MAC address in any letter case, with any of the usual separators or none.

    An iBeacon's `UUID:major:minor` gives the id that a detector with `identity: frame` reports.

    >>> parse_landmark("02-00-00-00-00-1A") == parse_landmark("0200.0000.001a")
    True
    """
    if ibeacon := _IBEACON.fullmatch(text.strip().lower()):
        return ibeacon_landmark(*ibeacon.groups())
    groups = _SEPARATORS.split(text.strip().lower())
    if len(groups) == 6 and all(len(group) in (1, 2) for group in groups):
        groups = [group.zfill(2) for group in groups]
    digits = "".join(groups)
    if not _TWELVE_DIGITS.fullmatch(digits):
        raise InputError(f"{text[:40]!r} is not a MAC address such as 02:00:00:00:00:1a")
    if not int(digits, 16):
        raise InputError("00:00:00:00:00:00 is not the address of any device")
    return int(digits, 16)


def edge_between(first: Landmark, second: Landmark) -> tuple[Landmark, Landmark]:
    """The pair in ascending order, as maps keep it."""
    return (first, second) if first < second else (second, first)


def is_landmark(text: str) -> bool:
    with suppress(InputError):
        return bool(parse_landmark(text))
    return False


# For streams of packets, in which the same few addresses come again and again.
parse_sender = lru_cache(maxsize=1 << 16)(parse_landmark)


def folded_name(name: str) -> str:
    """A beacon's name for comparing. Letter case does not count, nor whether accents are stored apart."""
    return unicodedata.normalize("NFC", name.strip().casefold())


def find_listed(text: str, names: Mapping[Landmark, str]) -> Landmark:
    """Any id, or the landmark that has this name in a beacon list, in any letter case."""
    wanted = folded_name(text)
    for landmark, name in names.items():
        if name and folded_name(name) == wanted:
            return landmark
    try:
        return parse_landmark(text)
    except InputError as error:
        raise InputError(
            f"{error}, nor a beacon's name" if names else f"{error}; a name needs --beacons"
        ) from None


def frame_landmark(identity: bytes) -> Landmark:
    """A hash in the form of a locally administered address, and the same on every robot."""
    return int.from_bytes(hashlib.sha256(identity).digest()[:6], "big") & ~(1 << 40) | 1 << 41


def ibeacon_landmark(uuid: str, major: str, minor: str) -> Landmark:
    """Major and minor are decimal, or hexadecimal after 0x."""
    identity = IBEACON_PREFIX + _hex_bytes("UUID", uuid, 16)
    for name, text in (("major", major), ("minor", minor)):
        try:
            whole = re.sub(r"[.,]0+$", "", text.lower())
            identity += int(whole, 16 if whole.startswith("0x") else 10).to_bytes(2, "big")
        except (ValueError, OverflowError):
            raise InputError(f"the {name} {text[:40]!r} is not a whole number from 0 to 65535") from None
    return frame_landmark(identity)


def eddystone_landmark(namespace: str, instance: str) -> Landmark:
    return frame_landmark(_hex_bytes("namespace", namespace, 10) + _hex_bytes("instance", instance, 6))


def _hex_bytes(name: str, text: str, length: int) -> bytes:
    digits = _SEPARATORS.sub("", text.lower().strip("{}").removeprefix("0x"))
    if not re.fullmatch(f"[0-9a-f]{{{2 * length}}}", digits):
        raise InputError(f"the {name} {text[:50]!r} does not have {2 * length} hexadecimal digits")
    return bytes.fromhex(digits)


def planned_landmark(number: int) -> Landmark:
    """The id that stands in for the beacon with this number on the plan, and ends in its digits.

    >>> format_landmark(planned_landmark(112))
    '02:00:00:00:01:12'
    """
    return PLANNED.start + int(str(number), 16)


def planned_number(landmark: Landmark) -> int:
    """The number that a planned id ends in; 0 for any other id."""
    digits = f"{landmark - PLANNED.start:x}"
    return int(digits) if landmark in PLANNED and digits.isdigit() else 0


def format_landmark(landmark: Landmark) -> str:
    """The address in lower case with colons.

    >>> format_landmark(0x02000000001A)
    '02:00:00:00:00:1a'
    """
    return landmark.to_bytes(6, "big").hex(":")
