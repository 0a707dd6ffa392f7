"""What has changed in a map, for the file and for the copies that other processes keep."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from lc_core.landmarks import Landmark
from lc_mapper.charting.chart import Chart
from lc_mapper.charting.packing import Packed
from lc_mapper.map.hold import Hold
from lc_mapper.map.jobs import Job
from lc_mapper.map.markings import Closure, Spot
from lc_mapper.map.moments import LAST_RUN
from lc_mapper.map.site_map import Evidence, Label, SiteMap
from lc_mapper.plans.floor_plan import FloorPlan
from lc_navigation.protocol import Belief, Dynamics

K = TypeVar("K")
V = TypeVar("V")

_FLAGS = ("by_radio", "placeless")  # a map's flags, which are stored among its notes


@dataclass
class Changes:
    """Changes to a map; None marks a removal. Nothing mutable is shared, so any thread may read them."""

    evidence: Evidence = field(default_factory=Evidence)
    last_heard: dict[Landmark, int] = field(default_factory=dict)
    growth: list[tuple[int, int, int, int]] = field(default_factory=list)
    keyframes: dict[int, Packed | None] = field(default_factory=dict)
    charts: list[tuple[Chart | None, int]] = field(default_factory=list)  # one at most, with what it has seen
    beliefs: dict[str, Belief] | None = None  # all of them, or None to leave them
    labels: dict[Landmark, Label | None] = field(default_factory=dict)
    banned: dict[Landmark, bool] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)
    sessions: dict[int, int] = field(default_factory=dict)
    spots: dict[str, Spot | None] = field(default_factory=dict)
    ailments: dict[Landmark, str | None] = field(default_factory=dict)
    closures: tuple[Closure, ...] | None = None  # all of them, or None to leave them
    held: bool | None = None  # the fleet's hold, or None to leave it
    dynamics: dict[str, Dynamics | None] = field(default_factory=dict)
    jobs: dict[int, Job | None] = field(default_factory=dict)
    plan: FloorPlan | None = None  # or None to leave it

    def __bool__(self) -> bool:
        return self != Changes()

    def add(self, later: "Changes") -> None:
        self.evidence.add(later.evidence)
        self.growth += later.growth
        self.dynamics.update(later.dynamics)
        self.jobs.update(later.jobs)
        self.charts = later.charts or self.charts
        self.beliefs = self.beliefs if later.beliefs is None else later.beliefs
        self.closures = self.closures if later.closures is None else later.closures
        self.plan = later.plan or self.plan
        self.held = self.held if later.held is None else later.held
        for name in ("last_heard", "keyframes", "labels", "banned", "notes", "sessions", "spots", "ailments"):
            getattr(self, name).update(getattr(later, name))


class ChangeTracker:
    """Finds what has changed in a map since it last looked."""

    def __init__(self, site: SiteMap, notes: dict[str, str], hold: Hold) -> None:
        self._site, self._notes, self._hold, self._held = site, notes, hold, hold.held
        self._labels, self._banned, self._taken_notes = dict(site.labels), set(site.banned), dict(notes)
        self._growth, self._chart = len(site.growth), (site.places.chart, site.places.charted)
        self._spots, self._closures, self._ailments = site.spots, site.closures, site.ailments
        self._dynamics, self._plan = site.dynamics, site.places.plan

    def take(self) -> Changes:
        """Return all changes since the last call."""
        site, places = self._site, self._site.places
        self._notes.update(_flags(site))
        heard = {one for view, _ in site.unsaved.observations for one in view if one in site.last_heard}
        changes = Changes(
            site.unsaved,
            {one: site.last_heard[one] for one in heard},
            site.growth[self._growth :],
            {serial: places.keyframes.get(serial) for serial in sorted(places.unsaved)},
            notes=dict(self._notes.items() - self._taken_notes.items()),
        )
        if places.chart is not self._chart[0] or places.charted != self._chart[1]:
            self._chart = places.chart, places.charted
            changes.charts = [self._chart]
        if changes.charts or changes.keyframes:  # so that parked robots cause no writes
            changes.beliefs = dict(places.beliefs)
        if site.labels != self._labels:
            changes.labels, self._labels = _difference(self._labels, site.labels), dict(site.labels)
        changes.spots = _difference(self._spots, site.spots)
        changes.ailments = _difference(self._ailments, site.ailments)
        # Their ends are dates by the clock of that note, so the two are saved together.
        changes.closures = (
            site.closures if site.closures is not self._closures or LAST_RUN in changes.notes else None
        )
        self._spots, self._closures, self._ailments = site.spots, site.closures, site.ailments
        changes.dynamics, self._dynamics = _difference(self._dynamics, site.dynamics), site.dynamics
        changes.jobs, site.jobs.unsaved = {one: site.jobs.all.get(one) for one in site.jobs.unsaved}, set()
        if places.plan is not self._plan:
            changes.plan = self._plan = places.plan
        if self._hold.held != self._held:
            changes.held = self._held = self._hold.held
        changes.banned = {one: one in site.banned for one in site.banned ^ self._banned}
        site.unsaved, places.unsaved, self._growth = Evidence(), set(), len(site.growth)
        self._banned, self._taken_notes = set(site.banned), dict(self._notes)
        return changes


def whole(site: SiteMap) -> Changes:
    """The changes that make an empty map into this one."""
    places = site.places
    return Changes(
        Evidence(*(counts.copy() for counts in vars(site.evidence).values())),
        {one: last for one, last in site.last_heard.items() if one in site.complex.landmarks},
        list(site.growth),
        dict(places.keyframes),
        [(places.chart, places.charted)] if places.chart or places.charted else [],
        dict(places.beliefs),
        dict(site.labels),
        dict.fromkeys(site.banned, True),
        _flags(site),
        spots=dict(site.spots),
        ailments=dict(site.ailments),
        closures=site.closures,
        dynamics=dict(site.dynamics),
        jobs=dict(site.jobs.all),
        plan=places.plan,
    )


def apply(site: SiteMap, changes: Changes) -> None:
    """Bring a copy up to date. It cannot follow the forgetting of a landmark; make a new copy then."""
    places = site.places
    site.absorb(changes.evidence)
    site.last_heard.update(changes.last_heard)
    site.growth += changes.growth
    _update(places.keyframes, changes.keyframes)
    _update(site.labels, changes.labels)
    site.spots = _update(dict(site.spots), changes.spots)
    site.ailments = _update(dict(site.ailments), changes.ailments)
    site.closures = site.closures if changes.closures is None else changes.closures
    places.plan = changes.plan or places.plan
    if changes.charts:
        places.chart, places.charted = changes.charts[-1]
    places.beliefs = places.beliefs if changes.beliefs is None else changes.beliefs
    site.banned = {one for one in site.banned | changes.banned.keys() if changes.banned.get(one, True)}
    for flag in changes.notes.keys() & set(_FLAGS):
        setattr(site, flag, True)


def _difference(before: Mapping[K, V], now: Mapping[K, V]) -> dict[K, V | None]:
    return {} if now is before else {key: now.get(key) for key, _ in now.items() ^ before.items()}


def _update(table: dict[K, V], changed: Mapping[K, V | None]) -> dict[K, V]:
    for key, value in changed.items():
        if value is None:
            table.pop(key, None)
        else:
            table[key] = value
    return table


def _flags(site: SiteMap) -> dict[str, str]:
    return {flag: "yes" for flag in _FLAGS if getattr(site, flag)}
