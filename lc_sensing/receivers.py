"""What the live sources share: a background thread for each job, a bounded queue, and health."""

import threading
from collections import deque
from collections.abc import Iterable

from lc_core.health import Health, Level
from lc_sensing.packets import Packet, ReceiverState
from lc_sensing.percept import LEFT, RIGHT, UNKNOWN, Side

# How messages name each receiver; a robot's only one has no side.
SIDE_NAMES = {LEFT: "left", RIGHT: "right", UNKNOWN: "receiver"}
STARTING = "starting"  # a receiver's problem until its first scan works
FILTERS = "it filters out repeated packets"  # the complaint about a dongle with a duplicate filter
# Packets that may wait for the detector before the oldest are dropped, which bounds memory if it stalls.
_QUEUE = 20_000


def receivers_of(left: str, right: str) -> dict[Side, str]:
    """Two receivers give sides. One gives none, and with no name at all the first is taken."""
    return {LEFT: left, RIGHT: right} if left and right else {UNKNOWN: left or right}


class LiveSource:
    def __init__(self, sides: Iterable[Side]) -> None:
        self.receivers = {side: ReceiverState(STARTING) for side in sides}
        self._counts = dict.fromkeys(self.receivers, 0)
        self._queue: deque[Packet] = deque(maxlen=_QUEUE)
        self._closing = threading.Event()
        self._threads: list[threading.Thread] = []

    def poll(self, now: float) -> list[Packet]:
        return [self._queue.popleft() for _ in range(len(self._queue))]

    def health(self, now: float) -> Health:
        complaints, failed = [], 0
        values: dict[str, object] = {}
        for side, state in self.receivers.items():
            name, problem = SIDE_NAMES[side], state.problem
            if problem:
                failed += 1
                complaints.append(f"{name}: {problem}")
            elif state.filters:
                complaints.append(f"{name}: {FILTERS}; {state.filter_remedy}")
            elif state.caution:
                complaints.append(f"{name}: {state.caution}")
            values[f"{name} packets"] = self._counts[side]
            values |= {f"{name} {topic}": note for topic, note in state.notes.items()}
        if not complaints:
            return Health(Level.OK, "scanning", values)
        level = Level.ERROR if failed == len(self.receivers) else Level.WARN
        return Health(level, "; ".join(complaints), values)

    def scan_span(self, now: float) -> float:
        return 0.0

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
