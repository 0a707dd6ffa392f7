"""What all simulated radios share: their packets pass through the product's real filter."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from lc_placement.beacons import Beacon, grid_points
from lc_sensing.filter import DetectionFilter, FilterSettings
from lc_sensing.packets import Packet
from lc_sensing.percept import Percept
from lc_sim.sensors import Sensor
from lc_sim.world import TICK, Body, World

SENSITIVITY = -95  # dBm below which a packet is lost; from the model in docs/simulation.md


@dataclass
class _Receiver:
    filter: DetectionFilter
    random: np.random.Generator
    ticks: int = 0
    latest: Sequence[Packet] = ()


class PacketSensor(Sensor):
    """Each call to `sense` is one tick for that body."""

    by_radio = True

    def __init__(self, filtering: FilterSettings) -> None:
        self._filtering = filtering
        self._receivers: WeakKeyDictionary[Body, _Receiver] = WeakKeyDictionary()
        self._lossy: World | None = None

    def suffer(self, world: World, beacons: Sequence[Beacon]) -> None:
        self._lossy, self._beacon_ids = world, [one.id for one in beacons]
        self._beacon_points = grid_points(beacons, world.floor)

    def sense(self, body: Body, random: Random) -> Percept:
        if body not in self._receivers:
            self._receivers[body] = _Receiver(
                DetectionFilter(self._filtering), np.random.default_rng(random.getrandbits(64))
            )
        receiver = self._receivers[body]
        packets = self.packets(body, receiver.ticks * TICK, receiver.random)
        if self._lossy:
            packets = self._weakened(packets, self._lossy.losses(body, self._beacon_points))
        for packet in packets:
            receiver.filter.hear(*packet)
        receiver.ticks, receiver.latest = receiver.ticks + 1, packets
        return receiver.filter.percept(receiver.ticks * TICK)._replace(bumped=body.bumped)

    def latest_packets(self, body: Body) -> Sequence[Packet]:
        return self._receivers[body].latest

    def packets(self, body: Body, start: float, random: np.random.Generator) -> list[Packet]:
        """What the body's receivers get in the tick that begins at `start`."""
        raise NotImplementedError

    def _weakened(self, packets: list[Packet], losses: NDArray[np.float64]) -> list[Packet]:
        loss_of = dict(zip(self._beacon_ids, losses.tolist(), strict=True))
        return [
            Packet(time, sender, level, receiver, age)
            for time, sender, rssi, receiver, age in packets
            if (level := round(rssi - loss_of.get(sender, 0))) >= SENSITIVITY
        ]


def advertisements(
    start: float, rate: float, offsets: NDArray[np.float64]
) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """Which beacon sends when, in the tick from `start`. Each is late by its offset, in periods."""
    numbers = np.floor(start * rate - offsets)[:, None] + np.arange(1, TICK * rate + 2)
    times = (numbers + offsets[:, None]) / rate
    beacon, slot = np.nonzero(times <= start + TICK)
    return beacon, times[beacon, slot]
