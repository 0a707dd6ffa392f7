import os
import time
from contextlib import closing

import pytest

from lc_mapper.map.file import read_map
from lc_mapper.map.file.backups import BackupSettings, RegularBackups
from lc_mapper.map.file.store import MapStore, write_map
from lc_mapper.map.jobs import Job, State, Stop
from lc_mapper.map.site_map import Label
from lc_navigation.protocol import Code, Outcome
from support.sites import site_of

DAY = 86_400


@pytest.fixture
def store(tmp_path):
    write_map(tmp_path / "map.db", site_of((1, 2)))
    with closing(MapStore(tmp_path / "map.db", shared=True)) as store:
        yield store


def test_backups_are_regular_and_few_and_leave_other_copies_alone(store, tmp_path):
    by_hand, backups = store.back_up(), RegularBackups(store, BackupSettings(), 0)
    made_at = [now for now in range(0, 5 * DAY, 600) if backups.take_due(now) and backups.make()]
    assert made_at == [600 + day * DAY for day in range(5)]
    assert {one.name for one in tmp_path.glob("map.*.db")} == {
        by_hand.name,
        *(f"map.backup-{n}.db" for n in (3, 4, 5)),
    }
    assert not RegularBackups(store, BackupSettings(), 0).take_due(DAY - 60)  # a restart makes none sooner
    for path in tmp_path.glob("map.backup-*"):
        os.utime(path, (0, time.time() - DAY))
    assert RegularBackups(store, BackupSettings(), 0).take_due(600)
    assert not RegularBackups(store, BackupSettings(backup_period=0), 0).take_due(9 * DAY)


@pytest.mark.parametrize("damaged", [False, True])
def test_a_restore_holds_the_fleet_repeats_no_job_and_keeps_the_old_file(store, lc, tmp_path, damaged):
    book, store.site.labels[1] = store.site.jobs, Label("hall")
    job = book.put(Job(1, Stop("hall"), Stop(), "key"), "accepted")
    store.save()
    backup = RegularBackups(store, BackupSettings(), 0).make()
    book.end(job, State.DONE, Outcome(Code.OK, "came to hall"))
    store.site.labels[1] = Label("spoilt")
    store.save()
    assert "another server" in lc("restore", backup, store.path, status=2)
    store.close()
    if damaged:
        store.path.write_bytes(store.path.read_bytes()[:5000])
    old = store.path.read_bytes()
    assert "not a landmark_complex map" in lc("restore", __file__, store.path, status=2)
    assert "same file" in lc("restore", backup, backup, status=2)
    lc("restore", backup, store.path)
    with closing(MapStore(store.path)) as restored:
        assert (restored.site.name_of(1), restored.hold.held, restored.site.jobs.open) == ("hall", True, {})
        assert restored.site.jobs.with_key("key").state is (State.FAILED if damaged else State.DONE)
    assert [one.read_bytes() for one in tmp_path.glob("map.replaced-*.db")] == [old]
    assert list(read_map(backup).jobs.open) == [1]


def test_a_restore_never_replaces_a_file_that_is_something_else(store, lc, tmp_path):
    (notes := tmp_path / "notes.txt").write_text("my notes\n")
    assert "notes.txt" in lc("restore", store.back_up(), notes, status=2)
    assert notes.read_text() == "my notes\n"
