from contextlib import closing

import pytest

from lc_core.landmarks import find_listed
from lc_mapper.map.editing import adopt_labels, forget_landmark, name_landmark
from lc_mapper.map.file import read_map
from lc_mapper.map.file.store import MapStore
from lc_mapper.map.site_map import Label, SiteMap
from lc_navigation.protocol import Hearing, Observation, Report, RequestError
from support.maps import REPORT, content
from support.sites import site_of


def by_radio(*view):
    return Report((), [Observation(view)], hearing=Hearing.RADIO)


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


@pytest.mark.parametrize(("listed", "typed"), [("Ku\u0308che", "k\u00fcche"), ("K\u00fcche", "KU\u0308CHE")])
def test_a_beacons_name_is_found_however_its_accents_are_encoded(listed, typed):
    adopt_labels(site := site_of((1, 2)), {2: Label(listed)})
    assert (site.find(typed), find_listed(typed, {2: listed})) == (2, 2)
