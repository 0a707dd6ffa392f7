"""All that is known of a site: the complex, what driving in it has shown, and labels."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from lc_mapper.complex import Edge, LandmarkComplex
from lc_navigation.outcomes import Code, RequestError
from lc_navigation.protocol import Leg, Observation, Report
from lc_sensing.errors import InputError
from lc_sensing.landmarks import Landmark, format_landmark, parse_landmark


class Label(NamedTuple):
    """What the beacon list says of a landmark."""

    name: str = ""
    near_obstacle: bool | None = None


@dataclass
class Evidence:
    """Plain counts, so that two lots of evidence simply add up."""

    observations: Counter[Observation] = field(default_factory=Counter)
    # (a, b) counts the visits to a on which b was heard, and (a, a) all visits to a.
    sightings: Counter[Edge] = field(default_factory=Counter)
    legs: Counter[Leg] = field(default_factory=Counter)


class SiteMap:
    def __init__(self, evidence: Evidence | None = None) -> None:
        evidence = evidence or Evidence()
        self.complex = LandmarkComplex()
        self.bumps: Counter[Landmark] = Counter()  # observations of each made in contact
        self.sightings = evidence.sightings.copy()
        self.legs = evidence.legs.copy()
        self.labels: dict[Landmark, Label] = {}
        self.unsaved = Evidence()
        for observation, times in evidence.observations.items():
            self._observe(observation, times)

    def record(self, report: Report) -> None:
        for observation in report.observations:
            self._observe(observation, 1)
            self.unsaved.observations[observation] += 1
        for landmark, heard in report.visits:
            pairs = [(landmark, other) for other in sorted({landmark, *heard})]
            self.sightings.update(pairs)
            self.unsaved.sightings.update(pairs)
        for leg in report.legs:
            self.legs[leg] += 1
            self.unsaved.legs[leg] += 1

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

    def _observe(self, observation: Observation, times: int) -> None:
        view = self.complex.observe(observation.view, times)
        if observation.bumped:
            self.bumps.update(dict.fromkeys(view, times))
