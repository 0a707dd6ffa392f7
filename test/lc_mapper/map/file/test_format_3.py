"""A map with places, spots and a closure, as the release at 69d65f3 wrote it."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from lc_mapper.map.file.store import MapStore
from lc_navigation.protocol import Code, RequestError
from support.places import FORMAT_3, UPPER_DOOR, flat, released_flat
from support.working import Workplace


@pytest.fixture
def path(tmp_path):
    return shutil.copy(FORMAT_3, tmp_path / "map.db")


def rows(path):
    with closing(sqlite3.connect(path)) as database:
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return {name: set(database.execute(f"SELECT * FROM {name}")) for (name,) in tables}


def test_it_opens_whole_and_the_upgrade_keeps_every_row(path):
    before = rows(path)
    with closing(MapStore(path)) as store:
        site = store.site
    widened = {name: {(*one, None) for one in before[name]} for name in ("keyframes", "chart")}
    widened["spots"] = {(*one, None, None, None) for one in before["spots"]}
    assert rows(path) == before | widened | {name: set() for name in ("fleet", "dynamics", "plan", "jobs")}
    assert (site.complex.size, site.complex.observations, len(site.places.keyframes)) == (
        (8, 27, 41),
        8793,
        1836,
    )
    assert (site.places.atlas.version, round(site.places.atlas.area)) == (3763370304, 49)
    assert sorted(spot.name for spot in site.spots.values()) == ["Desk", "Lower door", "Sofa"]
    assert [one.ends for one in site.closures] == [("lower door",)]


@pytest.mark.parametrize(("note", "held"), [("yes", True), ("", False)])
def test_a_hold_among_its_notes_is_kept_and_can_be_changed(path, note, held):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("REPLACE INTO notes VALUES ('hold', ?)", [note])
    for expected in (held, not held, held):
        with closing(MapStore(path)) as store:
            assert (store.hold.held, "hold" in store.notes) == (expected, False)
            store.hold.held = not expected
            store.save()


def test_robots_arrive_at_its_spots_and_beacons_and_go_round_its_closure():
    day = Workplace(flat(), *released_flat(), "measured").day([(2, 2, 0)], seed=4)
    for goal, place, reach in (
        ("desk", (7.5, 1.2), 1.2),
        ("SOFA", (1.5, 1.2), 1.5),
        ("window", (6.45, 5.15), 1),
    ):
        assert day.finish(day.errand(goal)).ok
        assert day.gap(*place) < reach
    assert all(UPPER_DOOR[1] < one.imag for one in day.paths["0"] if 4.4 < one.real < 4.6)
    with pytest.raises(RequestError) as refusal:
        day.errand("lower door")
    assert refusal.value.outcome.code is Code.CLOSED
