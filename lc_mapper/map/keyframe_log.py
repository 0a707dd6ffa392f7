"""The places of a map: the keyframes that robots have reported, and the chart made from them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from lc_core.landmarks import Landmark
from lc_mapper.charting.chart import Chart, Charted
from lc_mapper.charting.extending import LastLayout
from lc_mapper.charting.packing import READING, Packed, pack
from lc_mapper.map.obstacles import Obstacles
from lc_mapper.plans.floor_plan import FloorPlan
from lc_navigation.places.atlas import Atlas
from lc_navigation.places.frames import carried_over
from lc_navigation.protocol import Belief, Report

_VERSIONS_KEPT = 8  # earlier atlases on one plan; a trip that began in an older one is long over
_SURE = 0.4  # metres of doubt up to which a belief shows what a robot has driven over


def _no_date() -> None:
    return None


@dataclass
class KeyframeLog:
    """The keyframes of a map, their latest chart, and where each robot believes it is."""

    keyframes: dict[int, Packed] = field(default_factory=dict)  # by serial number, the oldest first
    chart: Chart | None = None
    charted: int = 0  # the last serial number that the chart has seen
    unsaved: set[int] = field(default_factory=set)  # the serial numbers that were added, changed or dropped
    beliefs: dict[str, Belief] = field(default_factory=dict)  # where each robot last thought it was
    edits: int = 0  # counts changes that make a chart in the works out of date
    calendar: Callable[[], float | None] = field(default=_no_date, compare=False)  # a server sets it
    obstacles: Obstacles = field(default_factory=Obstacles, compare=False)  # not stored, since they fade

    _same_grid: tuple[int, ...] = field(default=(), compare=False)  # versions of earlier atlases
    plan: FloorPlan | None = None  # replaced and never changed; with one, the map's frame is the plan's

    @property
    def atlas(self) -> Atlas | None:
        return self.chart.atlas if self.chart else None

    @property
    def last_layout(self) -> LastLayout | None:
        return self.chart.layout if self.chart else None

    @property
    def untried_plan(self) -> FloorPlan | None:
        """The plan, while no chart has placed any driving on it."""
        return self.plan if self.atlas and self.atlas.planned and not len(self.atlas.robots) else None

    @property
    def last(self) -> int:
        return max(next(reversed(self.keyframes), 0), self.charted)

    def extend(self, keyframes: Iterable[Packed]) -> None:
        for keyframe in keyframes:
            self.unsaved.add(serial := self.last + 1)
            self.keyframes[serial] = keyframe

    def record(self, robot: str, report: Report) -> None:
        """Take a report's keyframes and belief. A belief in an older atlas is ignored."""
        if report.keyframes:
            self.extend(pack(robot, keyframe, self.calendar()) for keyframe in report.keyframes)
        if report.belief is None:
            self.beliefs.pop(robot, None)
        elif self._is_current(report.atlas):
            self.beliefs[robot] = report.belief
        self._mind_obstacles(report)

    def _is_current(self, version: int) -> bool:
        """Whether a place in the atlas of this version has the same coordinates in the present one."""
        return bool(self.atlas and (version == self.atlas.version or version in self._same_grid))

    def _mind_obstacles(self, report: Report) -> None:
        belief = report.belief
        if report.keyframes and self.obstacles.all:
            free = self._is_current(report.atlas) and not any(one.bumped for one in report.observations)
            sure = belief.place if free and belief and belief.doubt < _SURE else None
            self.obstacles.drive(len(report.keyframes), sure)
        for touch in report.touches:
            if self._is_current(touch.atlas):
                self.obstacles.touch(touch.place)

    def adopt(self, result: Charted, last: int) -> None:
        """Take what was charted from the keyframes up to the serial number `last`."""
        old, self.chart, self.charted = self.atlas, result.chart, last
        alike = old and self.atlas and old.shares_grid(self.atlas)
        self._same_grid = (*self._same_grid[-_VERSIONS_KEPT:], old.version) if old and alike else ()
        self.obstacles.carry_over(old, self.atlas)
        moved = {
            robot: old and self.atlas and carried_over(one, old, self.atlas)
            for robot, one in self.beliefs.items()
        }
        self.beliefs = {robot: belief for robot, belief in moved.items() if belief}
        for serial in result.superseded:
            del self.keyframes[serial]
        self.unsaved.update(result.superseded)

    def drop_layout(self) -> None:
        """Have the next chart start from scratch."""
        if self.chart and self.chart.layout:
            self.chart = self.chart._replace(layout=None)

    def rewrite(self, changed: Mapping[int, Packed | None]) -> None:
        """Change keyframes, or with None drop them. The chart stays until the next one."""
        self.charted, self.edits = self.last, self.edits + 1  # so that no serial number is used twice
        self.drop_layout()  # which the dropped drives may have bent
        self.unsaved.update(changed)
        self.keyframes = {
            serial: kept for serial, one in self.keyframes.items() if (kept := changed.get(serial, one))
        }

    def forget(self, landmark: Landmark, heir: Landmark = 0) -> None:
        """Take a landmark out of every keyframe and out of the chart, and put any heir in its place."""
        self.edits += 1
        if self.plan and landmark in self.plan.marks:
            self.plan = self.plan.renamed(landmark, heir)
        needle = landmark.to_bytes(8, "little")
        for serial, keyframe in self.keyframes.items():
            if needle in keyframe.readings:
                readings = np.frombuffer(keyframe.readings, READING).copy()
                if heir and heir not in readings["landmark"]:
                    readings["landmark"][readings["landmark"] == landmark] = heir
                kept = np.sort(readings[readings["landmark"] != landmark], order="landmark")
                self.keyframes[serial] = keyframe._replace(readings=kept.tobytes())
                self.unsaved.add(serial)
        if self.chart and landmark in self.chart.atlas.index:
            self.chart = _passed_on(self.chart, landmark, heir) if heir else _without(self.chart, landmark)


def _without(chart: Chart, landmark: Landmark) -> Chart:
    walks = {pair: cost for pair, cost in chart.walks.items() if landmark not in pair}
    return Chart(chart.atlas.without(landmark), walks, chart.plan_fit and chart.plan_fit.without(landmark))


def _passed_on(chart: Chart, landmark: Landmark, heir: Landmark) -> Chart:
    atlas, walks, fit, _ = _without(chart, heir)
    return Chart(
        replace(atlas, landmarks=np.where(atlas.landmarks == landmark, heir, atlas.landmarks)),
        {
            (heir if a == landmark else a, heir if b == landmark else b): cost
            for (a, b), cost in walks.items()
        },
        fit and fit.without(landmark),
    )
