import numpy as np

from lc_placement.floor import cells_of
from lc_placement.radio_places.choice import Choice
from lc_placement.radio_places.separation import Separation
from support.sites import hall


def test_an_exchange_finds_the_spot_that_valuing_all_anew_would():
    floor = hall(24, 5, (8, 0, 8.4, 3.5), (15, 1.5, 15.4, 5))
    separation, random = Separation(floor, floor.reachable), np.random.default_rng(0)
    cells = random.permutation(cells_of(floor.reachable))[:70]
    spots = np.column_stack([cells, random.choice([0.4, 2.5], len(cells))])
    choice, beacons = Choice(floor, separation, spots), list(range(6))
    for spot in beacons:
        choice.add(spot)
    moves = 0
    for _ in range(18):
        left, anew = beacons.pop(0), Choice(floor, separation, spots)
        for spot in beacons:
            anew.add(spot)
        beacons.append(choice.exchange(left))
        assert beacons[-1] == anew.best()
        moves += beacons[-1] != left
    assert 0 < moves < 18
