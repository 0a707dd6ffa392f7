"""All that is known of a site: the complex, what driving in it has shown, its places, and labels."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from lc_core.errors import InputError
from lc_core.landmarks import PLANNED, Landmark, folded_name, format_landmark, parse_landmark
from lc_core.points import Point
from lc_mapper.map.complex import Edge, LandmarkComplex
from lc_mapper.map.jobs import JobBook
from lc_mapper.map.keyframe_log import KeyframeLog
from lc_mapper.map.markings import Closure, Place, Spot, key_of
from lc_mapper.map.points import local_map_of_point, point_in
from lc_navigation.protocol import Code, Dynamics, Leg, LocalMap, Report, RequestError, View
from lc_sensing.packets import access_point

_NOTABLE = Dynamics(0.05, 0.002)  # seconds and rad/s of change that are worth a write to the disk
_SHORT_ID = re.compile(r"[0-9a-f]{2}(:[0-9a-f]{2}){1,4}")  # as drawings label a landmark with no name


class Label(NamedTuple):
    """What people and lists say of a landmark."""

    name: str = ""
    near_obstacle: bool | None = None
    address: Landmark = 0  # a real BSSID, where the id stands for all of an access point's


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
    """The map in memory. The complex follows from `evidence`; `banned` landmarks are never recorded."""

    def __init__(self, evidence: Evidence | None = None, banned: Iterable[Landmark] = ()) -> None:
        self.evidence = evidence or Evidence()
        self.unsaved = Evidence()
        self.banned = set(banned)
        self.labels: dict[Landmark, Label] = {}
        self.growth: list[tuple[int, int, int, int]] = []  # observations, landmarks, edges, triangles
        self.by_radio = False  # whether its landmarks were heard through walls
        self.placeless = False  # whether some were mapped with no levels, so that places may lack them
        self.places = KeyframeLog()
        self.jobs = JobBook()
        self.last_heard: dict[Landmark, int] = {}  # as a count of all observations
        # These four are replaced and never changed, so that a change shows at a glance.
        self.spots: Mapping[str, Spot] = {}  # by key
        self.closures: tuple[Closure, ...] = ()
        self.ailments: Mapping[Landmark, str] = {}  # what the server has found wrong with beacons
        self.dynamics: Mapping[str, Dynamics] = {}  # by robot
        self._next_sample = 0
        self.complex = LandmarkComplex()
        self.bumps: Counter[Landmark] = Counter()  # observations of each made in contact
        self.finds: Counter[Landmark] = Counter()  # new triangles in the views that each was in
        self.passed: set[Landmark] = set()  # that a robot has been at
        self._follow(self.evidence)

    def absorb(self, evidence: Evidence) -> None:
        """Add evidence that is already stored, and has no negative counts."""
        self.evidence.add(evidence)
        self._follow(evidence)

    def record(self, report: Report, robot: str = "") -> None:
        self.by_radio |= report.hearing.through_walls
        if not self.placeless and not report.hearing.knows_places:
            self.placeless = any(one.view for one in report.observations)
        if self.banned:
            report = report.without(self.banned)
        self.places.record(robot, report)
        self._keep_dynamics(robot, report.dynamics)
        known = len(self.complex.landmarks)
        for view, bumped, times in report.observations:
            triangles = len(self.complex.triangles)
            self._observe(view, bumped, times)
            if found := len(self.complex.triangles) - triangles:
                self.finds.update(dict.fromkeys(view, found))
            for landmark in view:
                self.last_heard[landmark] = self.complex.observations
            self.evidence.observations[view, bumped] += times
            self.unsaved.observations[view, bumped] += times
        for evidence in (self.evidence, self.unsaved) if report.visits or report.legs else ():
            for landmark, heard in report.visits:
                evidence.sightings.update((landmark, other) for other in sorted({landmark, *heard}))
            evidence.legs.update(report.legs)
            self.passed.update(visit.landmark for visit in report.visits)
            self.passed.update(leg.target for leg in report.legs if leg.driven)
        complex_ = self.complex
        if self.by_radio and len(complex_.landmarks) > known:
            self._pass_labels_on(islice(reversed(complex_.landmarks), len(complex_.landmarks) - known))
        if report.observations and complex_.observations >= self._next_sample:
            self._next_sample = complex_.observations + complex_.observations // 50 + 10
            self.growth.append((complex_.observations, *complex_.size))

    def amend(self, change: Evidence, removed: Landmark, heir: Landmark = 0) -> None:
        """Add a change, with negative counts, that takes a landmark out or gives all of it to an heir."""
        self.unsaved.add(change)
        self.evidence.add(change)
        for counts, changed in zip(vars(self.evidence).values(), vars(change).values(), strict=True):
            for key in changed:
                if not counts[key]:
                    del counts[key]
        self.complex.remove(removed, heir)
        self.places.forget(removed, heir)
        if heir:
            if removed in self.passed:
                self.passed.add(heir)
            self.bumps[heir] += self.bumps[removed]
            self.last_heard[heir] = self.complex.observations
        self.passed.discard(removed)
        self.set_ailment(removed, "")
        self.set_ailment(heir, "")
        del self.bumps[removed], self.finds[removed]

    def set_ailment(self, landmark: Landmark, kind: str) -> None:
        """Record what is wrong with a beacon. With an empty `kind`, nothing is."""
        if self.ailments.get(landmark, "") != kind:
            others = {one: its for one, its in self.ailments.items() if one != landmark}
            self.ailments = others | {landmark: kind} if kind else others

    def id_of(self, address: Landmark) -> Landmark:
        """The address itself or, for a BSSID, its access point's id once the map knows that."""
        if self.by_radio and address not in PLANNED:
            for one in (address, access_point(address)):
                if one in self.complex.landmarks or one in self.banned:
                    return one
        return address

    def find(self, text: str, or_banned: bool = False) -> Landmark:
        """The mapped landmark with this id, this name in any letter case, or this end of an id."""
        with suppress(InputError):
            landmark = self.id_of(parse_landmark(text))
            if landmark in self.complex.landmarks or (or_banned and landmark in self.banned):
                return landmark
        self.require_landmarks()
        wanted = folded_name(text)
        for landmark, label in self.labels.items():
            if wanted and folded_name(label.name) == wanted and landmark in self.complex.landmarks:
                return landmark
        if _SHORT_ID.fullmatch(ending := text.strip().lower()):
            found = [one for one in self.complex.landmarks if format_landmark(one).endswith(ending)]
            if len(found) == 1:
                return found[0]
            if found:
                raise RequestError(Code.INVALID_REQUEST, f"{len(found)} ids end in {ending}; give more of it")
        raise RequestError(Code.UNKNOWN_LANDMARK, f"the map has no landmark {text[:80]!r}")

    def find_place(self, text: str) -> Place:
        """A spot by its name, a landmark as for `find`, or else a point as X,Y or X,Y,HEADING."""
        if key_of(text) in self.spots:
            return key_of(text)
        try:
            return self.find(text)
        except RequestError:
            if (point := point_in(text)) is None:
                raise
            return point

    def local_map_of(self, place: Place) -> LocalMap | None:
        """How robots find a spot or a point, if the map can tell them."""
        if isinstance(place, Point):
            return local_map_of_point(self.places.atlas, place) if self.places.atlas else None
        return self.spots[place].local_map if isinstance(place, str) and place in self.spots else None

    def find_landmark_at(self, text: str) -> Landmark:
        """As `find`, and for a spot's name the landmark beside it."""
        if landmark := self.landmark_at(place := self.find_place(text)):
            return landmark
        raise RequestError(Code.UNREACHABLE, f"the map has no landmark beside {self.name_of(place)}")

    def name_of(self, place: Place) -> str:
        """What people call a place: its name, or else its id."""
        if isinstance(place, str):
            return self.spots[place].name if place in self.spots else place
        if isinstance(place, Point):
            return str(place)
        return self.label(place).name or format_landmark(place)

    def landmark_at(self, place: Place) -> Landmark:
        """The landmark itself, or the one beside a spot; 0 if the map has none there."""
        local_map = self.local_map_of(place)
        beside = local_map.landmarks[: 1 if local_map.way else None] if local_map else (place,)
        return next((one for one in beside if isinstance(one, int) and one in self.complex.landmarks), 0)

    def require_landmarks(self) -> None:
        if not self.complex.landmarks:
            raise RequestError(Code.EMPTY_MAP, "the map is empty; explore first")

    def label(self, landmark: Landmark) -> Label:
        return self.labels.get(landmark, Label())

    def describe(self, landmark: Landmark) -> str:
        """The id, and the name if there is one."""
        return f"{format_landmark(landmark)} {self.label(landmark).name}".rstrip()

    def _keep_dynamics(self, robot: str, new: Dynamics | None) -> None:
        old = self.dynamics.get(robot)
        if new and (
            not old or any(abs(a - b) > least for a, b, least in zip(new, old, _NOTABLE, strict=True))
        ):
            self.dynamics = {**self.dynamics, robot: new}

    def _pass_labels_on(self, new: Iterable[Landmark]) -> None:
        """An access point that is heard for the first time takes the label of its listed BSSID."""
        if merged := {one for one in new if one == access_point(one)}:
            for address in [one for one in self.labels if access_point(one) in merged]:
                if (landmark := self.id_of(address)) != address:
                    label = self.labels.pop(address)._replace(address=address)
                    if not self.label(landmark).name:
                        self.labels[landmark] = label

    def _follow(self, evidence: Evidence) -> None:
        self.passed.update(a for a, b in evidence.sightings if a == b)
        self.passed.update(leg.target for leg in evidence.legs if leg.driven)
        for (view, bumped), times in evidence.observations.items():
            self._observe(view, bumped, times)

    def _observe(self, view: View, bumped: bool, times: int) -> None:
        view = self.complex.observe(view, times)
        if bumped:
            self.bumps.update(dict.fromkeys(view, times))
