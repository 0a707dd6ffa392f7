"""Named spots, and closures."""

from contextlib import closing
from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest

from lc_mapper.map import keep_out
from lc_mapper.map.closed_discs import point_of
from lc_mapper.map.editing import forget_spot, name_landmark
from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import MapStore, write_map
from lc_mapper.map.merging import merge
from lc_mapper.missions.policies.agendas import radio_places
from lc_mapper.missions.policies.exploration import ExplorationSettings
from lc_mapper.missions.policies.survey import Survey
from lc_navigation.places.atlas import IMPASSABLE, cells_around
from lc_navigation.protocol import Code, RequestError

LOWER_DOOR, UPPER_DOOR = (4.5, 1.05), (4.5, 4.35)


def gap_on_return(workplace, name, spot, start, seed=0):
    day = workplace.day([(*start, 0)], seed)
    assert day.finish(day.errand(name)) == (Code.OK, f"arrived at {name}")
    return day.gap(*spot)


@pytest.mark.parametrize("spot", [(0.6, 3.6), (6.2, 2.0), (13.2, 11.3)])
def test_a_robot_that_hears_sides_returns_to_a_spot(ring_site, spot):
    day = ring_site.day([(*spot, 2.0)])
    assert day.name_spot(" Dock ") == (Code.OK, "named the spot Dock")
    assert day.gap(*spot) < 0.2
    assert gap_on_return(ring_site, "Dock", spot, (7, 10.7)) < 0.5


def test_a_spot_by_radio_survives_a_restart_and_a_merge_with_its_new_layout(flat_site, tmp_path):
    other = deepcopy(flat_site.site)
    flat_site.name_spot("sofa", 6.6, 2.4)
    write_map(tmp_path / "map.db", flat_site.site)
    assert read_map(tmp_path / "map.db").spots == flat_site.site.spots
    for serial in list(other.places.keyframes)[400:]:
        del other.places.keyframes[serial]
    before, (flat_site.site, _) = flat_site.site, merge([other, read_map(tmp_path / "map.db")])
    assert flat_site.site.spots["sofa"].local_map != before.spots["sofa"].local_map
    assert max(gap_on_return(flat_site, "sofa", (6.6, 2.4), (1, 1), seed) for seed in range(3)) < 1


def test_a_spot_that_the_atlas_shows_as_walled_in_is_still_tried(flat_site):
    flat_site.name_spot("sofa", 6.6, 2.4)
    places = flat_site.site.places
    cost, point = places.atlas.cost.copy(), point_of(flat_site.site, "sofa")
    walls = np.setdiff1d(*(cells_around(places.atlas, point, radius) for radius in (0.9, 0.6)))
    cost.flat[walls] = IMPASSABLE
    places.chart = places.chart._replace(atlas=replace(places.atlas, cost=cost))
    assert gap_on_return(flat_site, "sofa", (6.6, 2.4), (1, 1)) < 1


def test_a_merge_keeps_two_spots_of_one_name_and_their_closures(ring_site):
    ring_site.name_spot("hall", 1, 6)
    east = deepcopy(ring_site)
    ring_site.name_spot("dock", 1, 1)
    east.name_spot("Dock", 13, 1)
    keep_out.close(ring_site.site, ("dock",), 0)
    (merged, notes), (swapped, _) = merge([ring_site.site, east.site]), merge([east.site, ring_site.site])
    assert (merged.spots, merged.closures) == (swapped.spots, swapped.closures)
    assert (sorted(merged.spots), len(notes)) == (["dock", "dock (2)", "hall"], 1)
    assert merged.spots[merged.closures[0].ends[0]].local_map == ring_site.site.spots["dock"].local_map


def test_spots_and_landmarks_share_their_names(ring_site):
    ring_site.name_spot("dock", 1, 1)
    name_landmark(ring_site.site, ring_site.beacons[0].id, "Hall")
    with pytest.raises(RequestError, match="already named 'Hall'"):
        ring_site.name_spot("hall", 1, 1)
    with pytest.raises(RequestError, match="a spot is already named 'dock'"):
        name_landmark(ring_site.site, ring_site.beacons[0].id, "DOCK")


def test_saved_closures_run_out_and_go_with_their_spot(ring_site, tmp_path):
    ring_site.name_spot("dock", 1, 1)
    write_map(path := tmp_path / "map.db", ring_site.site)
    first, second = (one.id for one in ring_site.beacons[:2])
    with closing(MapStore(path)) as store:
        keep_out.close(store.site, (first,), 0, duration=60)
        keep_out.close(store.site, (first, second), 0, radius=2)
        keep_out.close(store.site, ("dock",), 0)
        store.save()
        assert read_map(path).closures == store.site.closures[1:]
        keep_out.expire(store.site, 59)
        assert len(store.site.closures) == 3
        keep_out.expire(store.site, 60)
        forget_spot(store.site, "Dock")
        store.save()
        assert store.site.closures == read_map(path).closures == (((first, second), 2, float("inf")),)
    assert read_map(path).spots == {}


def close(workplace, kind, middle, half_way):
    x, y = middle
    if kind == "landmark":
        ends = (workplace.beacon_near(x, y).id,)
    else:
        places = {"a": middle} if kind == "spot" else {"a": (x - half_way, y), "b": (x + half_way, y)}
        for name, place in places.items():
            workplace.name_spot(name, *place)
        ends = tuple(places)
    keep_out.close(workplace.site, ends, 0)
    return ends


@pytest.mark.parametrize("kind", ["landmark", "spot", "way"])
def test_a_trip_goes_round_the_ring_while_its_corridor_is_closed(ring_site, kind):
    def nearest_pass():
        day = ring_site.day([(1.2, 1.2, 0)])
        assert day.finish(day.errand(ring_site.id_near(13, 3))).ok
        return day.nearest_pass(7, 1.2)

    ends = close(ring_site, kind, (7, 1.2), 1.8)
    assert nearest_pass() > 3
    keep_out.reopen(ring_site.site, ends)
    assert nearest_pass() < 1


@pytest.mark.parametrize("kind", ["spot", "way"])
def test_a_trip_by_radio_takes_the_other_door(flat_site, kind):
    close(flat_site, kind, LOWER_DOOR, 1.5)
    day = flat_site.day([(1, 1, 0)])
    assert day.finish(day.errand(flat_site.id_near(9, 0.5))).ok
    assert day.nearest_pass(*LOWER_DOOR) > 0.7 > day.nearest_pass(*UPPER_DOOR)


def test_a_closure_turns_a_robot_that_is_on_its_way_and_refuses_a_goal_there(ring_site):
    day, closed = ring_site.day([(1.2, 1.2, 0)]), ring_site.beacon_near(7, 1.2)
    trip = day.errand(ring_site.id_near(13, 3))
    day.run(10)
    keep_out.close(ring_site.site, (closed.id,), 0)
    assert (day.finish(trip).code, day.nearest_pass(closed.x, closed.y) > 2) == (Code.OK, True)
    with pytest.raises(RequestError, match="is closed"):
        day.errand(ring_site.id_near(7, 1.2))


@pytest.mark.parametrize(("place", "spot"), [("ring_site", (7.7, 1.2)), ("flat_site", (2.3, 2.7))])
def test_exploration_keeps_out(request, place, spot, monkeypatch):
    monkeypatch.setattr(radio_places, "_NEGLIGIBLE", 0.0)  # or a map that is learnt would need no driving
    workplace = request.getfixturevalue(place)
    close(workplace, "spot", spot, 0)
    day = workplace.day([(0.6, 0.6, 0), (8, 0.6, 0)][: 1 + (place == "flat_site")])
    day.coordinator.start_fleet(Survey(day.coordinator, ExplorationSettings()))
    day.run(500)
    assert len(set(day.paths["0"])) > 150
    assert day.nearest_pass(*spot) > 0.7
