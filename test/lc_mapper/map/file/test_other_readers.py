import shutil
import sqlite3
from contextlib import closing

from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import MapStore, write_map
from support.maps import copied_content, report_of
from support.sites import site_of


def reading(path):
    browser = sqlite3.connect(path, isolation_level=None)
    browser.execute("BEGIN")
    browser.execute("SELECT * FROM views").fetchall()
    return closing(browser)


def test_a_save_passes_a_reader_and_survives_a_crash_meanwhile(tmp_path):
    write_map(path := tmp_path / "map.db", site_of((1, 2)))
    (crashed := tmp_path / "crashed").mkdir()
    with closing(MapStore(path, shared=True)) as store:
        with reading(path):
            store.site.record(report_of((2, 3)))
            store.save()
            for name in ("map.db", "map.db-wal"):
                shutil.copy(tmp_path / name, crashed)
        assert copied_content(read_map(crashed / "map.db")) == copied_content(store.site)
        store.site.record(report_of((3, 4)))
        store.save()
        # With no reader in the way, the one file is enough.
        assert copied_content(read_map(shutil.copy(path, tmp_path / "copy.db"))) == copied_content(store.site)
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


def test_the_log_shrinks_again_after_a_long_read(tmp_path):
    log = tmp_path / "map.db-wal"
    with closing(MapStore(path := tmp_path / "map.db", shared=True)) as store:
        with reading(path):
            store.notes["large"] = "x" * 6_000_000
            store.save()
        assert log.stat().st_size > 6_000_000
        for batch in (1, 2):
            store.save({1: batch})
        assert log.stat().st_size <= 4_000_000


def test_a_backup_beside_a_reader_has_all_that_is_saved_and_needs_no_log(tmp_path):
    with closing(MapStore(path := tmp_path / "map.db", shared=True)) as store, reading(path):
        store.site.record(report_of((2, 3)))
        store.save()
        copy = store.back_up()
    assert (copy.read_bytes()[18], copied_content(read_map(copy))) == (1, copied_content(store.site))
