"""List the radios. Given receivers, show live what each side hears, until Ctrl-C.

example:
  lc scan --left 1-1.2 --right 1-1.3 --record walk.csv
"""

import argparse
import sys
import time
from collections import deque
from contextlib import closing, suppress
from statistics import fmean
from typing import Any

from lc_cli.listening import duration, listen
from lc_cli.options import add_settings, settings_from
from lc_cli.progress import CLEAR_SCREEN, say
from lc_cli.radios import list_radios
from lc_cli.result import Result
from lc_cli.table_flags import add_table_flags
from lc_core.landmarks import format_landmark
from lc_sensing.filter import FilterSettings
from lc_sensing.packets import Packet
from lc_sensing.percept import LEFT, RIGHT
from lc_sensing.receivers import SIDE_NAMES
from lc_sensing.sources import SOURCES, Listener, SourceSettings

_WINDOW = 5.0  # seconds over which levels and rates are shown, unless the expiry is longer


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seconds", type=duration, default=float("inf"), metavar="N", help="stop after so long"
    )
    add_settings(parser, SourceSettings, FilterSettings)
    add_table_flags(parser)


def run(options: argparse.Namespace) -> Result:
    settings = settings_from(options, SourceSettings)
    if settings.source in SOURCES and not (
        settings.left or settings.right or settings.log or settings.record
    ):
        return list_radios()
    recent: deque[Packet] = deque()
    result, since = Result({}, ""), time.monotonic()
    with (
        closing(Listener(settings, settings_from(options, FilterSettings))) as listener,
        suppress(KeyboardInterrupt),
    ):
        for packets in listen(listener, options.seconds):
            recent += packets
            now = time.monotonic()
            # The window never reaches back past what was dropped while it was shorter.
            since = max(since, now - max(_WINDOW, listener.filter.expiry))
            while recent and recent[0].time < since:
                recent.popleft()
            result = _table(listener, recent, now - since)
            if sys.stderr.isatty():
                say(CLEAR_SCREEN + result.text)
    return result


def _table(listener: Listener, recent: deque[Packet], span: float) -> Result:
    now = time.monotonic()
    percept, health = listener.filter.percept(now), listener.source.health(now)
    levels: dict[tuple[int, bool], list[float]] = {}
    for packet in recent:
        link = listener.filter.identify(packet.landmark), packet.receiver == RIGHT
        levels.setdefault(link, []).append(packet.rssi)
    records: list[dict[str, Any]] = []
    lines, receivers = _receivers(listener)
    lines.append(f"{'id':19}{'left':>20}{'right':>20}  side")
    for landmark, side in percept.sides.items():
        record: dict[str, Any] = {"id": format_landmark(landmark), "near": landmark in percept.near}
        record["side"] = {LEFT: "left", RIGHT: "right"}.get(side, "unknown")
        line = f"{record['id']:19}"
        for name in ("left", "right"):
            heard = levels.get((landmark, name == "right"), [])
            record[name] = {
                "rssi": round(fmean(heard), 1) if heard else None,
                "rate": round(len(heard) / span, 1),
            }
            line += f"{'{rssi} dBm {rate:4}/s'.format(**record[name]) if heard else '-':>20}"
        records.append(record)
        lines.append(f"{line}  {record['side']}{', near' if record['near'] else ''}")
    if not any(one["finding"] for one in receivers.values()):
        lines.insert(0, health.message)
    return Result({"health": health.message, "receivers": receivers, "beacons": records}, "\n".join(lines))


def _receivers(listener: Listener) -> tuple[list[str], dict[str, dict[str, object]]]:
    lines, records = [], {}
    for side, verdict in listener.verdicts().items():
        name, notes = SIDE_NAMES[side], listener.source.receivers[side].notes
        lines += [f"{name}: {verdict}", *(f"  {topic}: {note}" for topic, note in notes.items())]
        records[name] = {**verdict.as_record(), **notes}
    return lines, records
