import numpy as np
import pytest

from lc_placement.floor import cells_of
from lc_placement.radio_places.choice import Choice
from lc_placement.radio_places.separation import Separation
from support.sites import hall


@pytest.fixture(scope="module")
def site():
    floor, random = hall(24, 5, (8, 0, 8.4, 3.5), (15, 1.5, 15.4, 5)), np.random.default_rng(0)
    cells = random.permutation(cells_of(floor.reachable))[:70]
    spots = np.column_stack([cells, random.choice([0.4, 2.5], len(cells))])
    return floor, Separation(floor, floor.reachable), spots


def test_no_spot_gains_more_than_its_limit_when_a_beacon_goes(site):
    choice = Choice(*site)
    for spot in range(20):
        choice.add(spot)
        before = choice._shares @ choice._needs
        affected = choice._change(spot, -1)
        gains = (choice._shares @ choice._needs - before)[affected]
        assert (gains <= choice._most_gained(spot, affected) + 0.01).all()


def test_an_exchange_finds_the_spot_that_valuing_all_anew_would(site, monkeypatch):
    monkeypatch.setattr("lc_placement.radio_places.choice._FIRST_RIVALS", 1)
    choice, beacons = Choice(*site), list(range(6))
    for spot in beacons:
        choice.add(spot)
    moves = 0
    for _ in range(18):
        left, anew = beacons.pop(0), Choice(*site)
        for spot in beacons:
            anew.add(spot)
        choice._worth[:] = choice._shares @ choice._needs  # the tightest limits that it could have
        beacons.append(choice.exchange(left))
        assert beacons[-1] == anew.best()
        moves += beacons[-1] != left
    assert 0 < moves < 18
