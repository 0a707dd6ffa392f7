"""When to chart the places anew."""

import logging
from collections.abc import Callable
from concurrent.futures import Future

from lc_mapper.radio_places.charting import FEWEST_KEYFRAMES, Charted, make_chart
from lc_mapper.site_map import SiteMap

_Work = Callable[[SiteMap], tuple[Charted, int]]

_GROWTH = 0.3  # share of new keyframes at which to chart; all charts then cost about four times the last
_FEWEST_NEW = 4 * FEWEST_KEYFRAMES

_log = logging.getLogger(__name__)


def chart_of(site: SiteMap) -> tuple[Charted, int]:
    """The chart of a map, and the last keyframe in it."""
    places = site.places
    return make_chart(places.keyframes, places.atlas, site.placeless), places.last


def chart_now(site: SiteMap) -> None:
    if site.places.last > site.places.charted:
        site.places.adopt(*chart_of(site))


class Cartographer:
    """`run` does the work, and may do it in the background. `update` never waits for it."""

    def __init__(self, site: SiteMap, run: Callable[[_Work], Future[tuple[Charted, int]]]) -> None:
        self._places, self._run = site.places, run
        self._job: Future[tuple[Charted, int]] | None = None
        self._edits = self._wanted = 0
        self._tried = self._places.charted
        self._closed = False
        self.error = ""  # of the last attempt

    @property
    def behind(self) -> bool:
        """Whether the chart that `catch_up` asked for is yet to come."""
        return self._job is not None or self._tried < self._wanted

    def catch_up(self) -> None:
        """Chart all that has been driven so far, however little of it is new."""
        self._wanted = self._places.last
        self.update()

    def close(self) -> None:
        """Give up the chart in the works, and begin no other. The next server makes up for it."""
        self._closed, self._job, self._wanted = True, None, 0

    def update(self) -> None:
        places = self._places
        new = places.last - self._tried
        due = self._tried < self._wanted or new >= max(_GROWTH * (len(places.keyframes) - new), _FEWEST_NEW)
        if due and not (self._job or self._closed):
            self._edits, self._tried, self._job = places.edits, places.last, self._run(chart_of)
        if self._job and self._job.done():
            job, self._job = self._job, None
            if error := job.exception():
                self.error = f"cannot chart the places: {type(error).__name__}: {error}"
                _log.error(self.error)
            elif self._edits == places.edits:
                self.error = ""
                places.adopt(*job.result())
            else:
                self._tried, self._wanted = places.charted, places.last
