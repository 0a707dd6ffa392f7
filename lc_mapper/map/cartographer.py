"""When to chart the places anew."""

import logging
from concurrent.futures import Future

from lc_mapper.charting.chart import FEWEST_KEYFRAMES, Charted, make_chart
from lc_mapper.charting.spot_drives import local_map_of_drive
from lc_mapper.map.analysis import Analyse
from lc_mapper.map.points import local_map_of_point
from lc_mapper.map.site_map import SiteMap
from lc_mapper.plans.chart import chart_on_plan

# Share of new keyframes at which to chart again; all charts together then cost about four times the last.
_GROWTH = 0.3
# New keyframes needed for another chart, so that a small map is not charted over and over.
_FEWEST_NEW = 4 * FEWEST_KEYFRAMES
# The same two while robots explore. They go by the chart, so a stale one has them repeat each other's work.
_EXPLORING = 0.12, 80
# The same two on a plan that has seen few keyframes, since its first guess at the radio may be far off.
_FIRST_ON_A_PLAN = 0.25, 6
_TRIES = 3  # in a row at one chart; a killed process is seldom killed again, but a fault would repeat

_log = logging.getLogger(__name__)


def chart_of(site: SiteMap) -> tuple[Charted, int]:
    """The chart of a map, and the last keyframe in it."""
    places = site.places
    if places.plan and places.plan.marks:
        charted = chart_on_plan(places.plan, places.keyframes, places.last_layout)
    else:
        charted = make_chart(places.keyframes, places.atlas, site.placeless, places.last_layout)
    if chart := charted.chart:
        drives = [spot.drive for spot in site.spots.values() if spot.drive]
        charted = charted._replace(
            local_maps={drive: local_map_of_drive(drive, chart.atlas) for drive in drives}
        )
    return charted, places.last


def chart_now(site: SiteMap, even_if_current: bool = False) -> None:
    if even_if_current or site.places.last > site.places.charted:
        _adopt(site, *chart_of(site))


def _adopt(site: SiteMap, charted: Charted, last: int) -> None:
    site.places.adopt(charted, last)
    spots = dict(site.spots)
    for key, spot in spots.items():
        local_map = charted.local_maps.get(spot.drive)
        named_meanwhile = spot.drive and spot.drive not in charted.local_maps
        if charted.chart and named_meanwhile:
            local_map = local_map_of_drive(spot.drive, charted.chart.atlas)
        if spot.point and charted.chart:
            local_map = local_map_of_point(charted.chart.atlas, spot.point)
        spots[key] = spot._replace(local_map=local_map or spot.local_map)
    site.spots = spots


class Cartographer:
    """Charts when enough is new. `run` does the work, perhaps in the background; `update` never waits."""

    def __init__(self, site: SiteMap, run: Analyse) -> None:
        self._site, self._places, self._run = site, site.places, run
        self._job: Future[tuple[Charted, int]] | None = None
        self._edits = self._wanted = self._failures = 0
        self._tried = self._places.charted
        self._closed = False
        self.exploring = False  # the coordinator sets it
        self.error = ""  # of the last attempt

    @property
    def behind(self) -> bool:
        """Whether the chart that `catch_up` asked for is yet to come."""
        return self._job is not None or self._tried < self._wanted

    def catch_up(self) -> None:
        """Chart all that has been driven so far, however little of it is new."""
        self._wanted = self._places.last
        if self.error and not self._job:
            self._chart_anew()
        self.update()

    def chart_again(self) -> None:
        """Chart although nothing is new, since drives were changed."""
        self._tried = min(self._tried, self._places.last - 1)
        self.catch_up()

    def close(self) -> None:
        """Give up the chart in the works, and begin no other. The next server makes up for it."""
        self._closed, self._job, self._wanted = True, None, 0

    def update(self) -> None:
        places = self._places
        new = places.last - self._tried
        growth, fewest = _EXPLORING if self.exploring else (_GROWTH, _FEWEST_NEW)
        if places.plan and len(places.keyframes) - new < fewest:
            growth, fewest = _FIRST_ON_A_PLAN
        due = self._tried < self._wanted or new >= max(growth * (len(places.keyframes) - new), fewest)
        if due and not (self._job or self._closed):
            self._edits, self._tried, self._job = places.edits, places.last, self._run(chart_of)
        if self._job and self._job.done():
            job, self._job = self._job, None
            if error := job.exception():
                self.error = f"cannot chart the places: {type(error).__name__}: {error}"
                _log.error(self.error)
                self._failures = (self._failures + 1) % _TRIES
                if self._failures:
                    self._chart_anew()
            elif self._edits == places.edits:
                self.error, self._failures = "", 0
                _adopt(self._site, *job.result())
            else:
                self._chart_anew()

    def _chart_anew(self) -> None:
        self._tried, self._wanted = min(self._places.charted, self._places.last - 1), self._places.last
