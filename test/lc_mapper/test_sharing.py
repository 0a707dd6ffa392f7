"""A map that other programs and processes use while the server changes it."""

import pickle
import shutil
import sqlite3
from contextlib import closing

from hypothesis import given
from hypothesis import strategies as st

from lc_mapper.changes import ChangeTracker
from lc_mapper.editing import forget_landmark, name_landmark
from lc_mapper.map_file import read_map
from lc_mapper.replicas import ReplicaFeed, analyse_copy
from lc_mapper.site_map import SiteMap
from lc_mapper.store import MapStore, write_map
from lc_navigation.protocol import Hearing, Keyframe, Leg, Observation, Report, Stride, Visit
from lc_sensing.percept import Reading
from support.sites import site_of


def report_of(view):
    keyframe = Keyframe(view[0], [Stride(0.1, 0)], dict.fromkeys(view, Reading(-60, -60, 1, 1)))
    legs, visits = [Leg(view[0], view[-1], True)], [Visit(view[0], view)]
    return Report(view, [Observation(view)], visits, legs, hearing=Hearing.RADIO_PLACES, keyframes=[keyframe])


def content(site):
    complex_ = site.complex
    return (
        (site.evidence, complex_.edges, complex_.triangles, complex_.landmarks, complex_.observations),
        (site.labels, site.banned, site.by_radio, site.growth, list(site.places.keyframes.items())),
    )


def reading(path):
    browser = sqlite3.connect(path, isolation_level=None)
    browser.execute("BEGIN")
    browser.execute("SELECT * FROM views").fetchall()
    return closing(browser)


VIEWS = st.sets(st.integers(1, 6), min_size=1).map(lambda view: tuple(sorted(view)))


@given(st.lists(st.tuples(st.sampled_from(["hear", "hear", "name", "forget", "ban", "save", "job"]), VIEWS)))
def test_a_workers_copy_is_the_map_at_each_job(steps):
    site = SiteMap()
    tracker, feed = ChangeTracker(site, {}), ReplicaFeed(site)
    for number, (step, view) in enumerate([*steps, ("job", ())]):
        if step == "hear":
            site.record(report_of(view))
        elif step == "name":
            name_landmark(site, view[0], f"room {number}")
        elif step in ("forget", "ban"):
            forget_landmark(site, view[0], step == "ban")
        else:
            feed.follow(tracker.take())
        if step == "job":
            assert analyse_copy(pickle.loads(pickle.dumps(feed.take())), content) == content(site)


def test_a_later_job_carries_only_what_is_new():
    site = site_of((1, 2), (2, 3))
    tracker, feed = ChangeTracker(site, {}), ReplicaFeed(site)
    feed.follow(tracker.take())
    feed.take()
    site.record(Report((), [Observation((3, 4))]))
    feed.follow(tracker.take())
    changes, afresh = feed.take()
    assert (changes.evidence.observations, afresh) == ({((3, 4), False): 1}, False)


def test_a_save_passes_a_reader_and_survives_a_crash_meanwhile(tmp_path):
    write_map(path := tmp_path / "map.db", site_of((1, 2)))
    (crashed := tmp_path / "crashed").mkdir()
    with closing(MapStore(path, shared=True)) as store:
        with reading(path):
            store.site.record(report_of((2, 3)))
            store.save()
            for name in ("map.db", "map.db-wal"):
                shutil.copy(tmp_path / name, crashed)
        assert content(read_map(crashed / "map.db")) == content(store.site)
        store.site.record(report_of((3, 4)))
        store.save()
        # With no reader in the way, the one file is enough.
        assert content(read_map(shutil.copy(path, tmp_path / "copy.db"))) == content(store.site)
    assert (list(tmp_path.glob("map.db*")), path.read_bytes()[18]) == ([path], 1)


def test_a_reader_that_came_before_the_server_is_waited_for_only_once(tmp_path):
    write_map(path := tmp_path / "map.db", site_of((1, 2)))
    with reading(path):
        store = MapStore(path, shared=True)
    with closing(store):
        store.save({1: 1})
        with reading(path):
            store.save({1: 2})
        assert store.sessions == {1: 2}


def test_a_new_map_is_not_mixed_with_the_log_of_a_crashed_one(tmp_path):
    with closing(MapStore(path := tmp_path / "map.db", shared=True)) as store, reading(path):
        store.site.record(report_of((2, 3)))
        store.save()
        log = (tmp_path / "map.db-wal").read_bytes()
    (tmp_path / "map.db-wal").write_bytes(log)
    write_map(path, site_of((7, 8)))
    assert read_map(path).complex.views == {(7, 8): 1}
