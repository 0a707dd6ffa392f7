"""Keeping durations right when the computer's date steps, and noting when the server last ran."""

import json
import math
from collections.abc import Callable

from lc_mapper.map import keep_out
from lc_mapper.map.moments import LAST_RUN, Moment, noted_moment
from lc_mapper.map.site_map import SiteMap

_LEAST_STEP = 2.0  # seconds by which the date must jump; a time server makes smaller corrections gradually
# Seconds between notes that the server runs; each is a disk write, and an outage seems longer by up to this.
_STAMP_PERIOD = 10.0


class Calendar:
    """`clock` tells the machine's time, which outlasts the server."""

    def __init__(self, site: SiteMap, notes: dict[str, str], clock: Callable[[], Moment]) -> None:
        self._site, self._notes, self._clock = site, notes, clock
        last, now = noted_moment(notes, LAST_RUN), clock()
        self.outage = now.since(last) if last else math.inf  # seconds before this server started
        self.date = now.date
        self._offset: float | None = None  # of the date from the steady time
        self._stamped_at = -math.inf
        self._stamped: object = None  # the closures at that time
        # Whether the note must be saved anew, or dates would be shifted twice.
        self._shifted = last is not None
        if last and abs(step := now.date_step_since(last)) > _LEAST_STEP:
            site.jobs.shift_dates(step)  # loading has done the same for the closures
        site.jobs.calendar = lambda: self.date

    def follow(self, now: float, date: float, in_use: bool) -> None:
        """Take the steady time and the date. `in_use` says that the next server must know of its outage."""
        site, step = self._site, 0.0 if self._offset is None else date - now - self._offset
        self._offset, self.date = date - now, date
        if abs(step) > _LEAST_STEP:
            keep_out.shift(site, step)
            site.jobs.shift_dates(step)
            self._shifted = LAST_RUN in self._notes
        keep_out.expire(site, date)
        timed = any(one.until < math.inf for one in site.closures)
        due = now - self._stamped_at > _STAMP_PERIOD or site.closures is not self._stamped
        if self._shifted or (due and (in_use or timed)):
            self._notes[LAST_RUN] = json.dumps(self._clock()._replace(date=date))
            self._stamped_at, self._stamped, self._shifted = now, site.closures, False
