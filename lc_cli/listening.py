"""Listening to live radios from the command line."""

import argparse
import time
from collections.abc import Iterator

from lc_sensing.errors import InputError
from lc_sensing.health import Level
from lc_sensing.packets import Packet
from lc_sensing.percept import Side
from lc_sensing.receivers import STARTING
from lc_sensing.sources import Listener
from lc_sensing.verdicts import Condition, Verdict

_POLL = 0.1  # seconds
_LONGEST_CHECK = 30.0  # seconds; a trial for filtering takes 12, and a Wi-Fi scan at most 20


def duration(text: str) -> float:
    """The type of `--seconds`."""
    if not float(text) > 0:
        raise argparse.ArgumentTypeError(f"must be above 0, not {text}")
    return float(text)


def listen(listener: Listener, seconds: float) -> Iterator[list[Packet]]:
    """Packets as they come, for so long. Fails if no receiver has worked by the end."""
    end, heard = time.monotonic() + seconds, False
    while time.monotonic() < end:
        time.sleep(_POLL)
        packets = listener.take(time.monotonic())
        heard = heard or bool(packets)
        yield packets
    health = listener.source.health(time.monotonic())
    if health.level is Level.ERROR and not heard and STARTING not in health.message:
        raise InputError(health.message)


def await_verdicts(listener: Listener, seconds: float = _LONGEST_CHECK) -> dict[Side, Verdict]:
    """Listens until there is a verdict on every receiver, or for so long. A failure is a verdict too."""
    end = time.monotonic() + seconds
    while True:
        time.sleep(_POLL)
        listener.take(now := time.monotonic())
        verdicts = listener.verdicts()
        if now >= end or all(one.condition is not Condition.CHECKING for one in verdicts.values()):
            return verdicts
