"""The localiser as it was released, for programs that still use it so."""

from lc_navigation.motion.sources import commanded_step
from lc_navigation.motion.step import MotionStep
from lc_navigation.places.localiser import Localiser
from lc_navigation.protocol import Belief
from lc_navigation.settings import MotionSettings
from lc_sensing.percept import Levels


class Locator(Localiser):
    """Takes one tick's commands and levels at a time, with no stamps."""

    @property
    def belief(self) -> Belief | None:
        return self.pose.belief if self.pose else None

    def add(self, stride: MotionStep, levels: Levels) -> None:
        time = max(self._time, 0.0) + MotionSettings.tick
        self.move(commanded_step(*stride[:4], time))
        self.hear(time, levels)
