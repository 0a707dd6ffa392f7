"""How fast a robot may drive and still hear enough on its way."""

from lc_core.landmarks import Landmark
from lc_navigation.settings import MotionSettings
from lc_sensing.percept import Levels

# Packets a metre from the best-heard beacons; with fewer, fading does not average out, so the robot slows
# down.
_PACKETS_A_METRE = 16.0
# Least share of the top speed; slower driving would not average the errors that stay with a place.
_SLOWEST = 0.4
_RATE_TICKS = 10  # ticks over which packets are counted, so that the speed does not jump with each packet
_BEST_HEARD = 3  # beacons whose packet rate sets the speed; faint ones lose packets at any speed


class Pace:
    """Counts the packets of the last few ticks. Call `add` at every tick."""

    def __init__(self, motion: MotionSettings) -> None:
        self._motion, self._ticks = motion, 0.0
        self._packets: dict[Landmark, float] = {}

    @property
    def share(self) -> float:
        """The share of its top speed at which the robot may drive."""
        best = sorted(self._packets.values())[-_BEST_HEARD:]
        a_tick = sum(best) / max(len(best) * self._ticks, 1)
        return min(max(a_tick / self._motion.step / _PACKETS_A_METRE, _SLOWEST), 1.0)

    def add(self, levels: Levels) -> None:
        kept = 1 - 1 / _RATE_TICKS
        self._ticks = self._ticks * kept + 1
        self._packets = {one: count * kept for one, count in self._packets.items() if count > 0.1}
        for landmark, reading in levels.items():
            self._packets[landmark] = (
                self._packets.get(landmark, 0) + reading.left_packets + reading.right_packets
            )
