"""What all exploration policies share, and the plainest of them."""

from collections import deque
from dataclasses import dataclass

from lc_core.settings import setting
from lc_mapper.holes.harmonic import HarmonicSettings
from lc_mapper.missions.context import MappingContext
from lc_mapper.missions.mission import Mission, Plan
from lc_mapper.missions.suspension import Reason
from lc_navigation.protocol import Code, Outcome, Task, TaskKind

# Samples of the complex's size in one growth window, so that the window slides in small steps.
_SAMPLES_PER_WINDOW = 20


@dataclass(frozen=True)
class ExplorationSettings(HarmonicSettings):
    """When and how the robots explore. The Greek letters are the paper's."""

    live = True

    growth_window: int = setting(
        2000, "the number of recent observations over which the map's growth is measured", (20, 10**7)
    )
    switch_growth: float = setting(
        0.004,
        "the growth below which the paper's policy changes from its informed walk to its homology walk "
        "(the paper's epsilon 1)",
        (0, 1),
    )
    stop_growth: float = setting(
        0.001, "the growth below which exploration ends (the paper's epsilon 2)", (0, 1)
    )
    opening_arcs: int = setting(
        100,
        "random arcs that the paper's policy drives before its first informed walk (the paper's gamma)",
        (1, 10**6),
    )
    interlude_arcs: int = setting(
        10,
        "random arcs that the paper's policy drives between informed walks (the paper's delta)",
        (1, 10**6),
    )
    informed_streak: int = setting(
        5, "the most informed walks in a row before random arcs come again (the paper's eta)", (1, 10**6)
    )
    close_hops: int = setting(
        1,
        "the paper's policy does not drive to a frontier that is this many edges away or fewer (the "
        "paper's omega)",
        (0, 1000),
    )
    hole_attempts: int = setting(
        3,
        "how often robots are sent to a landmark beside a hole before they stop trying to close the hole "
        "there",
        (0, 100),
    )


class Exploration(Mission):
    """A mission for the whole fleet that watches the complex grow."""

    activity = "exploring"

    def __init__(self, coordinator: MappingContext, settings: ExplorationSettings, limit: int = 0) -> None:
        super().__init__()
        self._coordinator, self._settings, self._limit = coordinator, settings, limit
        self._complex = coordinator.site.complex
        self._first = self._next_sample = self._complex.observations
        self._sizes: deque[int] = deque(maxlen=_SAMPLES_PER_WINDOW + 1)
        self._ending = ""  # why it ends, once that is decided

    @property
    def observations(self) -> int:
        """The number of observations made since this exploration began."""
        return self._complex.observations - self._first

    @property
    def growth(self) -> float:
        """The share of all triangles that the last window added; 1 until a window has passed."""
        if len(self._sizes) <= _SAMPLES_PER_WINDOW:
            return 1.0
        return abs(1 - self._sizes[0] / self._sizes[-1]) if self._sizes[-1] else 0.0

    def check(self) -> None:
        complex_ = self._complex
        if complex_.observations >= self._next_sample:
            self._next_sample = complex_.observations + self._settings.growth_window // _SAMPLES_PER_WINDOW
            self._sizes.append(len(complex_.triangles) or sum(complex_.size))
            if not complex_.landmarks and self.growth == 0:
                self.outcome = Outcome(Code.EMPTY_MAP, "the robots heard no landmark at all")
        if self._ending:
            self._finish(self._ending)
        elif self._limit and self.observations >= self._limit:
            self._finish(f"reached the limit of {self._limit} observations")

    def _finish(self, reason: str) -> None:
        """End the exploration once all its driving is charted, so that the next trip can use the chart."""
        if not self._ending:
            self._ending = reason
            self._coordinator.cartographer.catch_up()
        if self._coordinator.cartographer.behind:
            self.suspension.add(Reason.FINISHING)
            self.phase = "charting"
        elif error := self._coordinator.cartographer.error:
            self.outcome = self.outcome or Outcome(Code.INTERNAL_ERROR, f"{self._ending}, but {error}")
        else:
            self.outcome = self.outcome or Outcome(Code.OK, self._ending)


class RandomExploration(Exploration):
    """Random walks only, until the complex stops growing."""

    phase = "random walk"

    def plan(self, robot: str) -> Plan:
        while self.growth >= self._settings.stop_growth:
            yield Task(TaskKind.RANDOM_WALK, amount=self._settings.interlude_arcs)
        self._finish("the map stopped growing")
