import itertools
import resource
import shutil
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from lc_mapper.editing import adopt_labels, forget_landmark, name_landmark
from lc_mapper.map_file import read_map
from lc_mapper.merging import merge
from lc_mapper.site_map import Label, SiteMap
from lc_mapper.store import MapStore, write_map
from lc_navigation.outcomes import RequestError
from lc_navigation.protocol import Hearing, Leg, Observation, Report, Visit
from lc_sensing.errors import InputError
from support.sites import site_of

REPORT = Report(
    (),
    [Observation((1, 2, 3), times=4), Observation((3, 2**48 - 1), bumped=True), Observation(())],
    [Visit(1, (2, 3))],
    [Leg(1, 2, driven=True), Leg(2, 3, driven=False)],
)


def content(site):
    return site.evidence, vars(site.complex), site.labels, site.banned, site.passed


@pytest.fixture
def path(tmp_path):
    with closing(MapStore(tmp_path / "a map?.db")) as store:
        store.site.record(REPORT)
        store.save({7: 3})
    return store.path


def test_a_reopened_map_goes_on_where_it_was(path):
    with closing(MapStore(path)) as store:
        assert store.sessions == {7: 3}
        store.site.record(REPORT)
        name_landmark(store.site, 2, "Robert'); DROP TABLE views;--")
        store.save()
        store.save()
        assert content(read_map(path)) == content(store.site)
    assert read_map(path).complex.views == {(1, 2, 3): 8, (3, 2**48 - 1): 2, (): 2}


def test_the_released_format_still_opens(tmp_path):
    copy = Path(shutil.copy(Path(__file__).parents[1] / "data/format_1.db", tmp_path))
    with closing(MapStore(copy)) as store:
        site = store.site
        assert site.complex.views == {(1, 2, 3): 4, (3, 2**48 - 1): 1, (): 1}
        assert site.evidence.sightings == {(1, 1): 1, (1, 2): 1, (1, 3): 1}
        assert site.evidence.legs == {(1, 2, True): 1, (2, 3, False): 1}
        assert (site.labels, site.banned, site.bumps[3]) == ({1: Label("Küche", True, 17)}, {9}, 1)
        assert (site.growth, site.last_heard[3], site.by_radio) == ([(6, 4, 4, 1)], 5, True)
        assert (store.sessions, store.notes["exploring"]) == ({7: 3}, "default 0")


def run_sql(statement):
    def damage(path):
        with closing(sqlite3.connect(path)) as database:
            database.executescript(statement)

    return damage


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda path: path.write_text("id,x,y\n"), "not a landmark_complex map"),
        (run_sql("PRAGMA application_id = 0"), "not a landmark_complex map"),
        (run_sql("PRAGMA user_version = 4"), "format 4 and this release reads up to 3"),
        (run_sql("UPDATE sightings SET origin = x''"), "damaged"),
        (run_sql("DROP TABLE legs"), "no such table"),
        (run_sql("UPDATE views SET landmarks = x'0102' WHERE bumped"), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:6000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:4096] + b"\xff" * 32768), "damaged"),
    ],
)
def test_an_unusable_file_is_refused_and_left_alone(path, damage, message):
    damage(path)
    before = path.read_bytes()
    for opener in (MapStore, read_map):
        with pytest.raises(InputError, match=message):
            opener(path)
    assert [file.read_bytes() for file in path.parent.iterdir()] == [before]


def test_there_is_one_writer(path):
    with closing(MapStore(path)):
        for write in (MapStore, lambda path: write_map(path, site_of())):
            with pytest.raises(InputError, match="another server"):
                write(path)
    assert read_map(path).complex.observations == 6


def test_a_disk_that_takes_no_more_loses_nothing(path):
    before, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    with closing(MapStore(path)) as store:
        store.site.record(Report((), [Observation((n, n + 1)) for n in range(10, 5010)]))
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(before), limits[1]))
        try:
            with pytest.raises(InputError, match="disk"):
                store.save({7: 4})
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
            signal.signal(signal.SIGXFSZ, handler)
        assert (read_map(path).complex.observations, store.sessions) == (6, {7: 3})
        assert path.read_bytes() == before
        store.save({7: 4})
    assert read_map(path).complex.observations == 5006


@pytest.mark.parametrize("ban", [False, True])
def test_forgetting_persists_and_only_a_ban_outlasts_hearing_it_again(path, ban):
    with closing(MapStore(path)) as store:
        forget_landmark(store.site, 2, ban)
        store.save()
        assert content(read_map(path)) == content(store.site)
    site = read_map(path)
    assert (site.complex.views[1, 3], 2 in site.complex.landmarks, site.evidence.legs) == (4, False, {})
    site.record(REPORT)
    assert site.complex.landmarks[2] == (0 if ban else 4)


@pytest.mark.parametrize("name", ["HALL", "x" * 65, "two\nlines", "02:00:00:00:00:01"])
def test_names_that_would_confuse_are_refused(name):
    site = site_of((1, 2))
    name_landmark(site, 1, " Hall ")
    with pytest.raises(RequestError):
        name_landmark(site, 2, name)
    assert site.find("hall") == 1


def test_a_beacon_list_does_not_override_given_names():
    site = site_of((1, 2, 3))
    name_landmark(site, 1, "hall")
    adopt_labels(site, {1: Label("old", True), 2: Label("Hall"), 3: Label("door")})
    assert site.labels == {1: Label("hall", True), 2: Label(), 3: Label("door")}


def test_merging_in_any_order_gives_the_same_map():
    sites = [site_of((1, 2), (2, 3)), site_of((2, 3), (3, 4, 5)), site_of((5, 6))]
    sites[0].labels = {1: Label("a"), 2: Label("c")}
    sites[1].labels = {2: Label("b", True), 3: Label("A")}
    sites[2].banned = {4}
    results = [merge(order) for order in itertools.permutations(sites)]
    merged, notes = results[0]
    assert all((content(site), told) == (content(merged), notes) for site, told in results)
    assert merged.complex.views == {(1, 2): 1, (2, 3): 2, (3, 5): 1, (5, 6): 1}
    assert merged.labels == {1: Label("a"), 2: Label("b", True), 3: Label("A (00:00:00:00:00:03)")}
    assert len(notes) == 2


def by_radio(*view):
    return Report((), [Observation(view)], hearing=Hearing.RADIO)


@pytest.mark.parametrize("heard_first", [False, True])
def test_a_listed_bssid_names_its_access_point(tmp_path, heard_first):
    bssid, merged = 0xA8C548DA5D67, 0x02C548DA5D60
    for _ in range(2):  # a server reads its list at every start
        with closing(MapStore(tmp_path / "map.db")) as store:
            if heard_first:
                store.site.record(by_radio(merged))
            adopt_labels(store.site, {bssid: Label("lobby", True)})
            store.save()
            store.site.record(by_radio(merged))
            store.save()
        site = read_map(tmp_path / "map.db")
        assert site.labels == {merged: Label("lobby", True, bssid)}
        assert site.find("lobby") == site.find("a8:c5:48:da:5d:67") == merged


def test_a_planned_id_is_not_taken_for_a_bssid_of_its_neighbour():
    site, ten, eleven = SiteMap(), 0x020000000010, 0x020000000011
    adopt_labels(site, {eleven: Label("kitchen")})
    site.record(by_radio(ten))
    assert site.labels == {eleven: Label("kitchen")}
    with pytest.raises(RequestError, match="no landmark"):
        site.find("02:00:00:00:00:11")
