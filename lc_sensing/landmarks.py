"""Landmark ids. A landmark is its 48-bit MAC address, held as a number."""

import re

from lc_sensing.errors import InputError

Landmark = int
LARGEST_LANDMARK = 2**48 - 1
PLANNED = range(0x020000000000, 0x020001000000)  # locally administered, so no maker uses these

_SEPARATORS = re.compile(r"[:\-._ ]")
_TWELVE_DIGITS = re.compile(r"[0-9a-f]{12}")


def parse_landmark(text: str) -> Landmark:
    """Read a MAC address in any letter case, with any of the usual separators or none.

    >>> parse_landmark("02-00-00-00-00-1A") == parse_landmark("0200.0000.001a")
    True
    """
    groups = _SEPARATORS.split(text.strip().lower())
    if len(groups) == 6 and all(len(group) in (1, 2) for group in groups):
        groups = [group.zfill(2) for group in groups]
    digits = "".join(groups)
    if not _TWELVE_DIGITS.fullmatch(digits):
        raise InputError(f"{text[:40]!r} is not a MAC address such as 02:00:00:00:00:1a")
    if not int(digits, 16):
        raise InputError("00:00:00:00:00:00 is not the address of any device")
    return int(digits, 16)


def format_landmark(landmark: Landmark) -> str:
    """The address in lower case with colons.

    >>> format_landmark(0x02000000001A)
    '02:00:00:00:00:1a'
    """
    return landmark.to_bytes(6, "big").hex(":")
