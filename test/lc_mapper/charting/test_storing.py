import math
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from lc_core.errors import InputError
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.fleet.intake import Intake, Limits, undecoded
from lc_mapper.map.editing import forget_landmark
from lc_mapper.map.file import read_map, schema
from lc_mapper.map.file.store import MapStore, write_map
from lc_navigation.motion.step import MotionStep
from lc_navigation.protocol import Belief, Envelope, Hearing, Keyframe, Report
from lc_sensing.percept import Reading

KEYFRAME = Keyframe(4, [MotionStep(0.1, 0.2), MotionStep(0.0, -0.1, True)], {2: Reading(-60.5, -71.0, 3, 2)})


@pytest.fixture
def released(tmp_path):
    return Path(shutil.copy(Path(__file__).parents[2] / "data/format_1.db", tmp_path))


def sql(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement).fetchall()


def rows(path):
    tables = [name for (name,) in sql(path, "SELECT name FROM sqlite_master WHERE type = 'table'")]
    return {name: set(sql(path, f"SELECT * FROM {name}")) for name in tables}


def report(*keyframes, **fields):
    return Report((), hearing=Hearing.RADIO_PLACES, keyframes=keyframes, **fields)


def test_reading_a_released_map_leaves_it_as_it_is(released):
    before = released.read_bytes()
    site = read_map(released)
    assert (site.placeless, site.places.atlas, released.read_bytes()) == (True, None, before)


def test_the_upgrade_keeps_every_row_and_driving_then_adds_places(released):
    before = rows(released)
    with closing(MapStore(released)) as store:
        after = rows(released)
        store.site.record(report(KEYFRAME), "ada")
        store.save()
    assert sql(released, "PRAGMA user_version") == [(4,)]
    before["notes"].add(("placeless", "yes"))
    new = "keyframes", "chart", "beliefs", "spots", "closures", "ailments", "fleet", "dynamics", "plan"
    assert after == before | {name: set() for name in (*new, "jobs")}
    assert [one[:2] for one in read_map(released).places.keyframes.values()] == [("ada", 4)]


def test_an_upgrade_that_fails_halfway_changes_nothing(released):
    before = released.read_bytes()
    with closing(schema.connect(released)) as database:
        allowed = sqlite3.SQLITE_OK, sqlite3.SQLITE_DENY
        database.set_authorizer(
            lambda action, name, *_: allowed[(action, name) == (sqlite3.SQLITE_INSERT, "notes")]
        )
        with pytest.raises(sqlite3.DatabaseError, match="not authorized"):
            schema.upgrade(database)
        assert not database.in_transaction
    assert released.read_bytes() == before


def test_a_damaged_released_map_is_not_upgraded(released):
    sql(released, "UPDATE legs SET times = 'many'")
    before = released.read_bytes()
    with pytest.raises(InputError, match="damaged"):
        MapStore(released)
    assert released.read_bytes() == before


def test_places_survive_a_restart_and_so_does_forgetting(learnt, tmp_path):
    write_map(path := tmp_path / "map.db", learnt.site)
    with closing(MapStore(path)) as store:
        places, original = store.site.places, learnt.site.places
        assert (places.keyframes, places.beliefs, places.charted) == (
            original.keyframes,
            original.beliefs,
            original.charted,
        )
        assert (places.atlas.version, places.chart.walks) == (original.atlas.version, original.chart.walks)
        assert places.atlas.fingerprints.tolist() == original.atlas.fingerprints.tolist()
        forget_landmark(store.site, learnt.beacons[0].id, ban=False)
        store.save()
    reopened = read_map(path).places
    assert reopened.keyframes == places.keyframes != original.keyframes
    assert learnt.beacons[0].id not in reopened.atlas.index


@pytest.mark.parametrize(
    "damage",
    [
        "keyframes SET strides = x'00'",
        "keyframes SET readings = 7",
        "chart SET atlas = x'0102'",
        "chart SET walks = '[1]'",
    ],
)
def test_damaged_places_are_named_as_such(learnt, tmp_path, damage):
    write_map(path := tmp_path / "map.db", learnt.site)
    sql(path, f"UPDATE {damage}")
    with pytest.raises(InputError, match=r"map\.db: the map is damaged"):
        read_map(path)


def test_a_keyframe_that_comes_again_is_counted_once_also_after_a_restart(tmp_path):
    for _ in range(2):
        with closing(MapStore(tmp_path / "map.db")) as store:
            intake, sender = Intake(store.site, Limits(), store.sessions), Envelope("ada", 9, 1, 1)
            for _ in range(2):
                intake.admit(sender, 0.0)
                Coordinator(store.site).receive("ada", intake.accept(sender, *undecoded(report(KEYFRAME)))[0])
            store.save(intake.unsaved)
    assert len(read_map(tmp_path / "map.db").places.keyframes) == 1


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (report(KEYFRAME._replace(steps=[])), "from 1 to 16 steps"),
        (report(KEYFRAME._replace(steps=[MotionStep(math.nan, 0)])), "step that no robot can make"),
        (report(KEYFRAME._replace(levels={2: Reading(1e9, 0, 1, 0)})), "level that no radio gives"),
        (report(KEYFRAME._replace(levels={2: Reading(0, 0, 0, 0)})), "level that no radio gives"),
        (report(KEYFRAME._replace(levels={2**50: Reading(-60, 0, 1, 0)})), "no MAC address"),
        (report(belief=Belief(math.inf, 0, 0, 1)), "belief is not a number"),
    ],
)
def test_impossible_keyframes_are_refused(tmp_path, bad, cause):
    with closing(MapStore(tmp_path / "map.db")) as store:
        intake, sender = Intake(store.site, Limits(), {}), Envelope("ada", 9, 1, 1)
        intake.admit(sender, 0.0)
        taken, refusal = intake.accept(sender, *undecoded(bad._replace(keyframes=[*bad.keyframes, KEYFRAME])))
        assert (cause in refusal, taken.keyframes, taken.belief) == (True, [KEYFRAME], None)
