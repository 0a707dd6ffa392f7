"""All that is known of a site: the complex, what driving in it has shown, and labels."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from lc_mapper.complex import Edge, LandmarkComplex
from lc_navigation.outcomes import Code, RequestError
from lc_navigation.protocol import Leg, Report, View
from lc_sensing.errors import InputError
from lc_sensing.landmarks import Landmark, format_landmark, parse_landmark


class Label(NamedTuple):
    """What the beacon list says of a landmark."""

    name: str = ""
    near_obstacle: bool | None = None


@dataclass
class Evidence:
    """Plain counts, so that two lots of evidence simply add up."""

    observations: Counter[tuple[View, bool]] = field(default_factory=Counter)
    # (a, b) counts the visits to a on which b was heard, and (a, a) all visits to a.
    sightings: Counter[Edge] = field(default_factory=Counter)
    legs: Counter[Leg] = field(default_factory=Counter)

    def add(self, other: "Evidence") -> None:
        self.observations.update(other.observations)
        self.sightings.update(other.sightings)
        self.legs.update(other.legs)


class SiteMap:
    """The complex follows from `evidence`, less the `forgotten` landmarks."""

    def __init__(self, evidence: Evidence | None = None, forgotten: Iterable[Landmark] = ()) -> None:
        self.evidence = evidence or Evidence()
        self.unsaved = Evidence()
        self.forgotten = set(forgotten)
        self.labels: dict[Landmark, Label] = {}
        self.growth: list[tuple[int, int, int, int]] = []  # observations, landmarks, edges, triangles
        self._next_sample = 0
        self._rebuild()

    def record(self, report: Report) -> None:
        for view, bumped, times in report.observations:
            self._observe(view, bumped, times)
            self.evidence.observations[view, bumped] += times
            self.unsaved.observations[view, bumped] += times
        for evidence in (self.evidence, self.unsaved) if report.visits or report.legs else ():
            for landmark, heard in report.visits:
                evidence.sightings.update((landmark, other) for other in sorted({landmark, *heard}))
            evidence.legs.update(report.legs)
        complex_ = self.complex
        if report.observations and complex_.observations >= self._next_sample:
            self._next_sample = complex_.observations + complex_.observations // 50 + 10
            self.growth.append((complex_.observations, *complex_.size))

    def find(self, text: str) -> Landmark:
        """The mapped landmark with this id or, in any letter case, this name."""
        self.require_landmarks()
        with suppress(InputError):
            if (landmark := parse_landmark(text)) in self.complex.landmarks:
                return landmark
        wanted = text.strip().casefold()
        for landmark, label in self.labels.items():
            if wanted and label.name.casefold() == wanted and landmark in self.complex.landmarks:
                return landmark
        raise RequestError(Code.UNKNOWN_LANDMARK, f"the map has no landmark {text[:80]!r}")

    def require_landmarks(self) -> None:
        if not self.complex.landmarks:
            raise RequestError(Code.EMPTY_MAP, "the map is empty; explore first")

    def describe(self, landmark: Landmark) -> str:
        """The id, and the name if there is one."""
        return f"{format_landmark(landmark)} {self.labels.get(landmark, Label()).name}".rstrip()

    def _rebuild(self) -> None:
        self.complex = LandmarkComplex()
        self.bumps: Counter[Landmark] = Counter()  # observations of each made in contact
        for (view, bumped), times in self.evidence.observations.items():
            self._observe(view, bumped, times)

    def _observe(self, view: View, bumped: bool, times: int) -> None:
        view = self.complex.observe(set(view) - self.forgotten if self.forgotten else view, times)
        if bumped:
            self.bumps.update(dict.fromkeys(view, times))
