"""Finding ailing beacons, replacing and adding them, and backups."""

from contextlib import closing
from dataclasses import replace

import pytest

from lc_core.landmarks import format_landmark
from lc_mapper.fleet.upkeep.suspects import diagnoses
from lc_mapper.fleet.upkeep.watch import ailing_beacons
from lc_mapper.map import keep_out
from lc_mapper.map.editing import forget_landmark, name_landmark
from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import MapStore, write_map
from lc_mapper.map.replacing import replace_landmark
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.adding import LandmarkAdding
from lc_mapper.routes.graph import Graph
from lc_navigation.protocol import Code, Observation, Report, RequestError
from support.places import Altered, weakening
from support.sites import site_of

NEW = 0xC00000000001
ROUNDS = {"ideal": [(1, 6), (12, 2), (12.7, 9), (1, 10)], "measured": [(0, 0), (9, 0), (9, 5), (0, 5)]}


def corners(workplace):
    return [workplace.id_near(*one) for one in ROUNDS[workplace.sensor]]


def patrol(workplace, ticks, alter=None, goals=()):
    day = workplace.day(2)
    if alter:
        day.sim.sensor = Altered(day.sim.sensor, alter)
    for robot in "01":
        day.errand(*(goals or corners(workplace)), robot=robot, laps=100, skip_missed=True)
    day.run(ticks)
    return dict(workplace.site.ailments)


def move(workplace, beacon, **changes):
    workplace.beacons = [replace(one, **changes) if one is beacon else one for one in workplace.beacons]


@pytest.fixture(
    params=[("ring_site", (7.7, 1.2), (1, 8), 1200), ("flat_site", (4.4, 2.7), (8.7, 0.3), 500)],
    ids=["ideal", "measured"],
)
def case(request):
    """A site, one of its beacons, another place, and the ticks that a patrol needs."""
    name, place, *rest = request.param
    workplace = request.getfixturevalue(name)
    return workplace, workplace.beacon_near(*place), *rest


def test_a_dead_beacon_is_found_and_cleared_once_it_is_heard(case):
    workplace, beacon, _, ticks = case
    beacons, workplace.beacons = workplace.beacons, [one for one in workplace.beacons if one is not beacon]
    assert patrol(workplace, ticks) == {beacon.id: "silent"}
    assert ailing_beacons(workplace.site) == f"beacons need a look: {format_landmark(beacon.id)} (silent)"
    assert diagnoses(workplace.site, Graph(workplace.site))[beacon.id].kind == "silent"
    workplace.beacons = beacons
    assert patrol(workplace, ticks) == {}


def test_a_moved_beacon_is_found(case):
    workplace, beacon, (x, y), ticks = case
    goals = corners(workplace)  # later the moved beacon would be one, and lead the robots to its old place
    move(workplace, beacon, x=x, y=y)
    assert patrol(workplace, ticks, goals=goals) == {beacon.id: "moved"}


def test_a_weak_beacon_is_found(flat_site):
    weak = flat_site.beacon_near(4.4, 2.7).id
    assert patrol(flat_site, 500, weakening(weak, 12)) == {weak: "weak"}


def test_a_detector_that_misses_beacons_accuses_none(ring_site):
    ring_site.sensor = "noisy"
    day = ring_site.day(3)
    for number in range(60):
        day.errand(ring_site.id_near(*ROUNDS["ideal"][number % 4]))
    assert not day.run(1500, lambda: ring_site.site.ailments)


def test_a_new_beacon_takes_over_an_old_ones_name_spots_and_ways(case, tmp_path):
    workplace, old, _, _ = case
    spot = old.x - 0.8, old.y + 0.3
    workplace.name_spot("beside", *spot)
    name_landmark(workplace.site, old.id, "hall")
    write_map(path := tmp_path / "map.db", workplace.site)
    with closing(MapStore(path)) as store:
        size, heard = store.site.complex.size, store.site.complex.landmarks[old.id]
        replace_landmark(store.site, old.id, NEW)
        assert (store.site.complex.size, store.site.complex.landmarks[NEW]) == (size, heard)
        store.save()
    workplace.site = read_map(path)
    assert (workplace.site.complex.edges, workplace.site.banned) == (store.site.complex.edges, {old.id})
    assert NEW in workplace.site.spots["beside"].local_map.landmarks
    move(workplace, old, id=NEW)
    day = workplace.day([(1, 1, 0)])
    for name, place in ("hall", (old.x, old.y)), ("beside", spot):
        assert (day.finish(day.errand(name)).code, day.gap(*place) < 1.2) == (Code.OK, True)


def test_what_was_already_heard_of_the_new_beacon_is_added_up():
    site = site_of((1, 2), (1, 2, 9), (9, 3), (3, 4))
    keep_out.close(site, (1, 4), 0)
    replace_landmark(site, 1, 9)
    afresh = SiteMap(site.evidence).complex
    assert vars(site.complex) == vars(afresh) | {"observations": 4}
    assert (afresh.edges, site.closures[0].ends) == ({(2, 9): 2, (3, 9): 1, (3, 4): 1}, (9, 4))
    site.record(Report((), [Observation((1, 3))]))
    assert 1 not in site.complex.landmarks
    name_landmark(site, 4, "hall")
    with pytest.raises(RequestError, match="already in use, as 'hall'"):
        replace_landmark(site, 3, 4)


def test_a_beacon_is_added_without_mapping_again(case):
    workplace, new, _, _ = case
    forget_landmark(workplace.site, new.id, ban=True)
    near = min(
        (one for one in workplace.beacons if one is not new),
        key=lambda one: abs(one.x - new.x) + abs(one.y - new.y),
    )
    day = workplace.day([(1, 1, 0)])
    assert day.finish(day.give(LandmarkAdding(day.coordinator, new.id, "new", near.id))).ok
    day = workplace.day([(1, 4.5, 0)], seed=1)
    assert (day.finish(day.errand("new")).code, day.gap(new.x, new.y) < 1.5) == (Code.OK, True)


def test_adding_a_beacon_that_is_not_there_says_so(ring_site):
    day = ring_site.day(1)
    outcome = day.finish(day.give(LandmarkAdding(day.coordinator, NEW, "", ring_site.beacons[0].id)))
    assert (outcome.code, "does not hear c0:00:00:00:00:01" in outcome.message) == (
        Code.UNKNOWN_LANDMARK,
        True,
    )


def test_backups_are_whole_single_files_and_never_overwritten(tmp_path):
    with closing(MapStore(tmp_path / "map.db", shared=True)) as store:
        copies = []
        for view in (1, 2), (2, 3):
            store.site.record(Report((), [Observation(view)]))
            store.save()
            copies.append(store.back_up())
    assert [read_map(one).complex.size for one in copies] == [(2, 1, 0), (3, 2, 0)]
    assert sorted(tmp_path.iterdir()) == sorted([tmp_path / "map.db", *copies])
