"""The `ble` sensor profile: raw packets from a radio model, through the product's real filter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lc_core.settings import Settings, setting
from lc_placement.beacons import Beacon, grid_points
from lc_placement.floor import Floor
from lc_sensing.filter import FilterSettings
from lc_sensing.packets import Packet
from lc_sensing.percept import LEFT, RIGHT
from lc_sim.reception import PacketSensor, advertisements
from lc_sim.world import Body

_NEAREST = 0.5  # metres within which the level rises no further, since the law of distance has no limit at 0
_WAVES = 32  # random waves summed in each beacon's shadowing; enough for its values to be close to Gaussian


@dataclass(frozen=True)
class RadioSettings(Settings):
    """The ble profile's radio; the measured profile takes only packet_rate from here."""

    packet_rate: float = setting(5.0, "packets a second from each beacon", (0.1, 50))
    packet_loss: float = setting(0.2, "share of packets that each receiver loses", (0, 1))
    sensitivity: float = setting(-90.0, "dBm below which a packet is lost", (-120, 0))
    rssi_at_1m: float = setting(-61.5, "a beacon's level at one metre, in dBm", (-120, 0))
    path_loss: float = setting(15.0, "dB lost each time the distance grows tenfold", (0, 60))
    wall_loss: float = setting(5.0, "dB lost in each wall", (0, 100))
    shadow: float = setting(
        4.0,
        "the standard deviation, in dB, of the shadowing, which is a fixed error in a beacon's level at "
        "each place",
        (0, 20),
    )
    shadow_length: float = setting(
        1.0, "metres over which the shadowing's correlation falls to 1/e", (0.05, 50)
    )
    antenna_gain: float = setting(1.0, "dB that a receiver gains toward its own side", (0, 30))
    packet_noise: float = setting(3.0, "standard deviation of each reading, in dB", (0, 20))


class RadioSensor(PacketSensor):
    def __init__(
        self, floor: Floor, beacons: Sequence[Beacon], radio: RadioSettings, filtering: FilterSettings
    ) -> None:
        super().__init__(filtering)
        self._floor, self._radio = floor, radio
        self._ids = np.array([beacon.id for beacon in beacons])
        self._points = grid_points(beacons, floor)
        # A sum of random waves is a Gaussian field. The id is its seed, so it is the same in every run.
        draws = np.array([np.random.default_rng(beacon.id).normal(size=(3, _WAVES)) for beacon in beacons])
        self._wave_vectors = (
            draws[:, :2].transpose(0, 2, 1) * math.sqrt(2) * floor.resolution / radio.shadow_length
        )
        self._wave_phases, self._offsets = draws[:, 2] * 100, (draws[:, 2, 0] * 100) % 1

    def packets(self, body: Body, start: float, random: np.random.Generator) -> list[Packet]:
        radio, here = self._radio, np.array([body.x, body.y])
        offsets = self._points - here
        gradient = radio.antenna_gain * np.sin(np.arctan2(offsets[:, 1], offsets[:, 0]) - body.heading)
        beacon, times = advertisements(start, radio.packet_rate, self._offsets)
        time, side = np.repeat(times, 2), np.tile([LEFT, RIGHT], len(times))
        beacon = np.repeat(beacon, 2)
        rssi = (
            self.levels(here)[beacon]
            + side * gradient[beacon]
            + radio.packet_noise * random.normal(size=len(side))
        )
        kept = (rssi >= radio.sensitivity) & (random.random(len(side)) >= radio.packet_loss)
        columns = (time[kept], self._ids[beacon[kept]], rssi[kept], side[kept])
        return list(map(Packet, *(column.tolist() for column in columns)))

    def levels(self, point: NDArray[np.float64]) -> NDArray[np.float64]:
        """Each beacon's mean level at a point of the grid, in dBm."""
        radio = self._radio
        metres = np.linalg.norm(self._points - point, axis=1) * self._floor.resolution
        shadow = np.cos(self._wave_vectors @ point + self._wave_phases).sum(axis=1) * math.sqrt(2 / _WAVES)
        return np.asarray(
            radio.rssi_at_1m
            - radio.path_loss * np.log10(np.maximum(metres, _NEAREST))
            - radio.wall_loss * self._floor.sight.walls(point, self._points)
            + radio.shadow * shadow
        )
