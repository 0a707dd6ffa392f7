import resource
import shutil
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from lc_core.errors import InputError
from lc_mapper.map.editing import name_landmark
from lc_mapper.map.file import read_map, schema
from lc_mapper.map.file.store import MapStore, write_map
from lc_mapper.map.site_map import Label
from lc_navigation.protocol import Observation, Report
from support.disk import at_risk
from support.maps import REPORT, content
from support.sites import site_of


def run_sql(statement):
    def damage(path):
        with closing(sqlite3.connect(path)) as database:
            database.executescript(statement)

    return damage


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
    copy = Path(shutil.copy(Path(__file__).parents[3] / "data/format_1.db", tmp_path))
    with closing(MapStore(copy)) as store:
        site = store.site
        assert site.complex.views == {(1, 2, 3): 4, (3, 2**48 - 1): 1, (): 1}
        assert site.evidence.sightings == {(1, 1): 1, (1, 2): 1, (1, 3): 1}
        assert site.evidence.legs == {(1, 2, True): 1, (2, 3, False): 1}
        assert (site.labels, site.banned, site.bumps[3]) == ({1: Label("Küche", True, 17)}, {9}, 1)
        assert (site.growth, site.last_heard[3], site.by_radio) == ([(6, 4, 4, 1)], 5, True)
        assert (store.sessions, store.notes["exploring"]) == ({7: 3}, "default 0")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda path: path.write_text("id,x,y\n"), "not a landmark_complex map"),
        (run_sql("PRAGMA application_id = 0"), "not a landmark_complex map"),
        (run_sql("PRAGMA user_version = 5"), "format 5 and this release reads up to 4"),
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


SAVES = """
import sqlite3
from lc_core.files.text import replacing
from lc_mapper.map.file.store import MapStore, write_map
from lc_navigation.protocol import Observation, Report

def save(name):
    promise("begin")
    store.site.record(Report((), [Observation((1, 2))]))
    store.save({7: store.site.complex.observations})
    promise(name)

store = MapStore(folder / "map.db")
save("by a command")
store.close()
store = MapStore(folder / "map.db", shared=True)
save("by a server")
reader = sqlite3.connect(folder / "map.db", isolation_level=None)
reader.execute("BEGIN")
reader.execute("SELECT * FROM views").fetchall()
save("beside a reader")
save("beside a reader")
store.back_up()
promise("backup")
write_map(folder / "whole.db", store.site)
promise("whole map")
with replacing(folder / "export.csv") as scratch:
    scratch.write_text("id")
promise("export")
"""


@pytest.fixture(scope="module")
def saves(tmp_path_factory):
    return at_risk(SAVES, tmp_path_factory.mktemp("saves"))


@pytest.mark.parametrize(
    ("save", "written"),
    [
        ("by a command", {"map.db-journal", "map.db", "."}),
        ("by a server", {"map.db-wal", "map.db"}),
        ("beside a reader", {"map.db-wal"}),
    ],
)
def test_a_power_cut_just_after_a_save_loses_nothing(saves, save, written):
    changed, unsynced = saves[save]
    assert (changed >= written, unsynced) == (True, set())


@pytest.mark.parametrize("copy", ["backup", "whole map", "export"])
def test_a_new_file_and_its_name_are_on_the_disk_when_writing_returns(saves, copy):
    changed, unsynced = saves[copy]
    assert (len(changed) > 1, unsynced) == (True, set())


@pytest.mark.parametrize("shared", [False, True])
def test_sqlite_is_told_to_sync_every_commit_and_to_wait_for_a_lock(path, shared, monkeypatch):
    database, extra = schema.connect(path), 3
    monkeypatch.setattr(schema, "connect", lambda _: database)
    with closing(MapStore(path, shared)) as store:
        store.save({7: 4})
        assert database.execute("PRAGMA synchronous").fetchone() == (extra,)
        assert database.execute("PRAGMA busy_timeout").fetchone() == (10_000,)
        assert database.execute("PRAGMA journal_mode").fetchone() == ("wal" if shared else "delete",)


def test_a_batch_and_its_number_are_stored_together_or_not_at_all(path):
    refuse = "CREATE TRIGGER full BEFORE INSERT ON sessions BEGIN SELECT RAISE(ABORT, 'full'); END"
    run_sql(refuse)(path)
    with closing(MapStore(path)) as store:
        store.site.record(REPORT)
        with pytest.raises(InputError, match="full"):
            store.save({7: 4})
        run_sql("DROP TRIGGER full")(path)
        assert (read_map(path).complex.observations, store.sessions) == (6, {7: 3})
        store.save()
    with closing(MapStore(path)) as store:
        assert (store.site.complex.observations, store.sessions) == (12, {7: 4})
