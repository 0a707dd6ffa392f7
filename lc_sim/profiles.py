"""The sensor profiles, by name."""

from collections.abc import Sequence
from random import Random
from typing import Protocol

from lc_placement.beacons import Beacon
from lc_placement.floor import Floor
from lc_sensing.errors import InputError
from lc_sensing.filter import FilterSettings
from lc_sensing.percept import Percept
from lc_sensing.settings import Footprint
from lc_sim.radio import RadioSensor, RadioSettings
from lc_sim.sensors import IdealSensor, NoisySensor
from lc_sim.settings import SensingSettings
from lc_sim.world import Body


class Sensor(Protocol):
    def sense(self, body: Body, random: Random) -> Percept: ...


def make_sensor(
    floor: Floor,
    beacons: Sequence[Beacon],
    footprint: Footprint,
    sensing: SensingSettings,
    radio: RadioSettings,
    filtering: FilterSettings,
) -> Sensor:
    if sensing.sensor != "ble":
        return (NoisySensor if sensing.sensor == "noisy" else IdealSensor)(floor, beacons, footprint)
    if not footprint.all_round:
        raise InputError(f"the ble profile hears all round, so fov must be 360, not {footprint.fov:g}")
    return RadioSensor(floor, beacons, radio, filtering)
