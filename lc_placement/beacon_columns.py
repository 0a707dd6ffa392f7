"""Telling the user which of a beacon list's own columns have no effect, and warning of those that should."""

import logging
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from lc_core.tables.cells import Header
from lc_core.tables.columns import key, spelling_of

_LIKE_A_HEIGHT = re.compile(r"height|elev|altit|hohe|hoehe|hauteur|^(z|alt)(px|pixels?)$")
_STOREYS = {"floor", "floorno", "floornumber", "floorid", "level", "storey", "story", "etage", "stockwerk"}
_VALUES_SHOWN = 4  # of a column in a message, which should stay short

_log = logging.getLogger(__name__)


def remark_on_columns(path: Path, header: Header, rows: Sequence[Mapping[str, str]], ceiling: float) -> None:
    """`rows` has each beacon's cells in the columns that are only carried along, and its height as z."""
    has_heights = any(row.get("z") for row in rows)
    if has_heights and (blank := sum(not row.get("z") for row in rows)):
        written = header.as_written("z")
        _log.info("%s: %d beacons have no %s, and are taken to hang at %g m", path, blank, written, ceiling)
    unused = []
    for place, name in enumerate(header.names):
        values = list(dict.fromkeys(row[name].casefold() for row in rows if row.get(name)))
        written = header.as_written(name)
        is_another_height = name != "z" and spelling_of("z", written)
        if not values or not (place in header.unused or is_another_height) or spelling_of("number", name):
            continue
        if not has_heights and (is_another_height or _LIKE_A_HEIGHT.search(key(written))):
            _log.warning(
                "%s: the column %s is not used, so all beacons are taken to hang at %g m; "
                "if it has their heights above the floor, give --column z=%d",
                *(path, written, ceiling, place + 1),
            )
        elif key(written) in _STOREYS and len(values) > 1:
            _log.warning(
                "%s: the column %s has several values (%s), but all beacons are taken to be on this floor",
                *(path, written, ", ".join(value[:20] for value in values[:_VALUES_SHOWN])),
            )
        else:
            unused.append(written)
    if unused:
        _log.info("%s: columns that are not used: %s", path, ", ".join(unused))
