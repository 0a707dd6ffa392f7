"""The fleet's status as text."""

from collections.abc import Iterable, Sequence
from typing import Any

from lc_core.words import counted

_HEADINGS = ("robot", "doing", "near", "goal", "left", "battery", "heard", "why not ready")


def status_text(status: dict[str, Any]) -> str:
    """`status` is the message as plain data."""
    notes = {
        "HELD": status["held"],
        "exploration paused" if status["paused"] else "exploring": status["exploring"],
        "an exploration can be resumed": status["resumable"],
        f"{status['queued']} waiting for a robot": status["queued"],
        counted(status["jobs"], "open job"): status["jobs"],
        f"jobs suspended ({status['suspended']})": status["suspended"],
        f"two robots share a name: {', '.join(status['duplicate_names'])}": status["duplicate_names"],
    }
    ready = f"{len(status['robots'])} of {len(status['fleet'])} robots ready"
    head = "; ".join([ready, f"{status['landmarks']} landmarks", *(text for text, on in notes.items() if on)])
    suspicions = [
        (f"{one['name'] or '/'} {one['suspicion']}",) for one in status["fleet"] if one.get("suspicion")
    ]
    alerts = [(f"ALERT: {one['message']}",) for one in status["alerts"]]
    rows = [_HEADINGS, *map(_row, status["fleet"])] if status["fleet"] else []
    return "\n".join([head, *table(rows), *table(suspicions), *table(alerts)])


def left_text(distance: float | None, seconds: float | None) -> str:
    return "" if distance is None or seconds is None else f"{distance:.1f} m, {seconds:.0f} s"


def table(rows: Iterable[Sequence[str]]) -> list[str]:
    """A robot's words may hold anything, and a terminal would obey control characters."""
    cells = [["".join(one if one.isprintable() else "?" for one in cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def _row(robot: dict[str, Any]) -> tuple[str, ...]:
    return (
        robot["name"] or "/",
        robot["activity"],
        robot["near"],
        robot["goal"],
        left_text(robot["distance_left"], robot["time_left"]),
        "" if robot["battery"] is None else f"{robot['battery']:.0%}",
        f"{robot['silence']:.0f} s ago",
        robot["fault"]["message"] if robot["fault"] else "",
    )
