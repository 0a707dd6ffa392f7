"""Durations on a computer whose date steps."""

from contextlib import closing

import pytest

from lc_mapper.fleet.unattended.calendar import Calendar
from lc_mapper.map import keep_out
from lc_mapper.map.file.store import MapStore, write_map
from lc_mapper.map.jobs import Job, State, Stop
from lc_mapper.map.moments import Moment
from lc_navigation.protocol import CANCELED
from support.sites import site_of

YEARS = 1.8e9  # seconds, as when a computer that woke in 1970 learns the date
DAY = 86_400


@pytest.mark.parametrize("step", [YEARS, -YEARS, 3600, -30])
def test_a_closure_lasts_its_time_whatever_the_date_does_meanwhile(step):
    site = site_of((1, 2))
    calendar = Calendar(site, {}, lambda: Moment("boot", 0, YEARS))
    calendar.follow(0, YEARS, False)
    keep_out.close(site, (1,), calendar.date, 600)
    for now, closed in (100, 1), (599, 1), (601, 0):
        calendar.follow(now, YEARS + step + now, False)
        assert len(site.closures) == closed


@pytest.mark.parametrize(
    ("restart", "left"),
    [
        (Moment("first", 250, 1200 + YEARS), 400),  # the date was set while the server was down
        (Moment("first", 900, 0), None),
        (Moment("second", 9, 1100), 500),  # a reboot with a good clock
        (Moment("second", 9, 5000), None),
        (Moment("second", 9, 9), 600),  # and with none: the time without power does not count
        (Moment("second", 9, YEARS), 600),
    ],
)
def test_a_closure_keeps_the_time_that_is_left_over_a_restart(tmp_path, restart, left):
    write_map(path := tmp_path / "map.db", site_of((1, 2)))
    for moment in Moment("first", 50, 1000), restart, restart:
        with closing(MapStore(path, now=moment)) as store:
            calendar = Calendar(store.site, store.notes, lambda moment=moment: moment)
            if moment is not restart:
                keep_out.close(store.site, (1,), moment.date, 600)
            calendar.follow(0, moment.date, False)
            store.save()
    assert [one.until - restart.date for one in store.site.closures] == ([left] if left else [])


def test_an_ended_jobs_key_is_kept_for_two_days_of_real_time():
    site = site_of((1, 2))
    calendar, book = Calendar(site, {}, lambda: Moment("boot", 0, 0)), site.jobs

    def end_one(key, now, date):
        calendar.follow(now, date, True)
        book.end(book.put(Job(book.next_id, Stop("a"), Stop(), key), ""), State.CANCELED, CANCELED)

    end_one("first", 0, 0)
    end_one("second", DAY, DAY + YEARS)
    assert book.with_key("first").id == 1
    end_one("third", 2.5 * DAY, 2.5 * DAY + YEARS)
    assert (book.with_key("first"), list(book.all)) == (None, [2, 3])
