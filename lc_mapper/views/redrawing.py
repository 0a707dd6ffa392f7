"""Drawing the map anew in the background, when it has changed and not too often."""

import logging
from collections.abc import Callable
from concurrent.futures import Future
from typing import Generic, TypeVar

from lc_mapper.map.analysis import Analyse, analyse_now
from lc_mapper.map.site_map import SiteMap

T = TypeVar("T")

# Pause after a drawing, in multiples of the time it took, so that drawing takes about a twentieth of a core.
_REST_FACTOR = 19
# Seconds between checks for a finished drawing, by which it may seem to take longer than it did.
_POLLING = 0.5
_log = logging.getLogger(__name__)


class Redrawing(Generic[T]):
    """Runs one drawing at a time, with pauses between. `now` is always a steady time in seconds."""

    def __init__(self, site: SiteMap, analyse: Analyse) -> None:
        self._site, self._analyse = site, analyse
        self._job: Future[T] | None = None
        self._drawn: object = None
        self._started = self._due = 0.0

    def ask(
        self, now: float, period: float, state: object, draw: Callable[[SiteMap], T], quick: bool = False
    ) -> None:
        """Draw if `state` has changed, at least `period` seconds after the last time; if `quick`, at once."""
        if state == self._drawn or self._job or now < self._due:
            return
        self._drawn, self._started, self._due = state, now, now + period
        self._job = analyse_now(self._site, draw) if quick else self._analyse(draw)

    def take(self, now: float) -> T | None:
        """Return a finished drawing once, and otherwise None."""
        if not (self._job and self._job.done()):
            return None
        job, self._job = self._job, None
        self._due = max(self._due, now + _REST_FACTOR * (now - self._started - _POLLING))
        if error := job.exception():
            _log.warning("cannot draw the map: %s", error)
            self._drawn = None
            return None
        return job.result()
