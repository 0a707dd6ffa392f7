"""The flags that choose some of a map's drives."""

import argparse
import math
from contextlib import suppress

from dateutil.parser import isoparse


def add_drive_options(parser: argparse.ArgumentParser) -> None:
    add, forms = parser.add_argument, "an ISO date and time, which is local unless it has a zone, or seconds"
    add("--robot", default="", metavar="NAME", help="only this robot's drives")
    add("--since", type=moment, default=-math.inf, metavar="TIME", help=f"only those from then on: {forms}")
    add("--until", type=moment, default=math.inf, metavar="TIME", help="only those up to then")
    add("--cliffs", action="store_true", help="keep the drives, and forget only the cliffs met on them")


def moment(text: str) -> float:
    """Seconds since 1970, or on a replayed log's own clock."""
    with suppress(ValueError):
        if math.isfinite(seconds := float(text)):
            return seconds
    try:
        return float(isoparse(text.strip()).timestamp())
    except (ValueError, OverflowError):
        raise argparse.ArgumentTypeError(
            f"{text!r:.80} is neither seconds nor a time such as 2026-03-04T14:00"
        ) from None
