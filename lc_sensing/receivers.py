"""What the live sources share: a background thread for each job, a bounded queue, and health."""

import threading
from collections import deque
from collections.abc import Mapping

from lc_sensing.health import Health, Level
from lc_sensing.packets import Packet
from lc_sensing.percept import LEFT, RIGHT, UNKNOWN, Side

SIDE_NAMES = {LEFT: "left", RIGHT: "right", UNKNOWN: "receiver"}
STARTING = "starting"
_QUEUE = 20_000


def receivers_of(left: str, right: str) -> dict[Side, str]:
    """Two receivers give sides. One gives none, and with no name at all the first is taken."""
    return {LEFT: left, RIGHT: right} if left and right else {UNKNOWN: left or right}


class LiveSource:
    def __init__(self, receivers: Mapping[Side, str]) -> None:
        self.problems = dict.fromkeys(receivers, STARTING)  # empty while a receiver works
        self._counts = dict.fromkeys(receivers, 0)
        self._queue: deque[Packet] = deque(maxlen=_QUEUE)
        self._closing = threading.Event()
        self._threads: list[threading.Thread] = []

    def poll(self, now: float) -> list[Packet]:
        return [self._queue.popleft() for _ in range(len(self._queue))]

    def health(self, now: float) -> Health:
        problems = [f"{SIDE_NAMES[side]}: {problem}" for side, problem in self.problems.items() if problem]
        level = (
            Level.OK if not problems else Level.ERROR if len(problems) == len(self.problems) else Level.WARN
        )
        values = {f"{SIDE_NAMES[side]} packets": count for side, count in self._counts.items()}
        return Health(level, "; ".join(problems) or "scanning", values)

    def close(self) -> None:
        self._closing.set()
        for thread in self._threads:
            thread.join(3)

    def _deliver(self, packet: Packet) -> None:
        self._counts[packet.receiver] += 1
        self._queue.append(packet)

    def _start(self, thread: threading.Thread) -> None:
        self._threads.append(thread)
        thread.start()
