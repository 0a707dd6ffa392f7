import math

import numpy as np
import pytest

from lc_sensing.filter import FilterSettings
from lc_sensing.percept import LEFT, RIGHT
from lc_sim.radio import RadioSensor, RadioSettings
from lc_sim.world import World
from support.sites import beacons_at, hall


def sensor(floor, *points, **radio):
    return RadioSensor(floor, beacons_at(*points), RadioSettings(**radio), FilterSettings())


def test_the_mean_level_follows_distance_and_walls():
    floor = hall(14, 4, (3, 0, 3.3, 4), (6, 0, 6.1, 4))
    levels = sensor(floor, (1.2, 2), (2, 2), (5, 2), (11, 2), shadow=0).levels(floor.to_grid((1, 2)))
    assert levels == pytest.approx(
        [-61.5 + 15 * math.log10(2), -61.5, -61.5 - 15 * math.log10(4) - 5, -61.5 - 15 - 10]
    )


def test_the_shadow_is_fixed_and_has_its_spread_and_its_length():
    floor, places = hall(10, 10), [(5, 5)] * 3000
    shadowed, plain = sensor(floor, *places), sensor(floor, *places, shadow=0)
    here, there = (
        shadowed.levels(floor.to_grid(one)) - plain.levels(floor.to_grid(one)) for one in ((2, 2), (3, 2))
    )
    assert (here.mean(), here.std()) == pytest.approx((0, 4), abs=0.2)
    assert np.corrcoef(here, there)[0, 1] == pytest.approx(1 / math.e, abs=0.05)
    assert (
        sensor(floor, *places).levels(floor.to_grid((2, 2))) == shadowed.levels(floor.to_grid((2, 2)))
    ).all()


def test_packet_rate_loss_noise_and_gain():
    floor, random = hall(5, 5), np.random.default_rng(0)
    radio, body = sensor(floor, (2, 3), shadow=0), World(floor).add(2, 2, 0)
    packets = [packet for tick in range(2000) for packet in radio.packets(body, tick / 2, random)]
    for side in (LEFT, RIGHT):
        levels = np.array([packet.rssi for packet in packets if packet.receiver == side])
        assert (len(levels) / 1000, levels.mean(), levels.std()) == pytest.approx(
            (4, -61.5 + side, 3), abs=0.15
        )
