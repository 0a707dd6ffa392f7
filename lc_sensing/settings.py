"""The settings that say how far, and in which directions, a robot hears."""

import math
from dataclasses import dataclass

from lc_core.settings import Settings, setting


@dataclass(frozen=True)
class Footprint(Settings):
    """The nominal shape of a robot's hearing, as on a data sheet."""

    range: float = setting(4.0, "how far a beacon is heard, in metres", (0.2, 50))
    fov: float = setting(
        360.0, "the whole angle, in degrees, within which the robot hears beacons", (10, 360)
    )

    @property
    def half_angle(self) -> float:
        """Half the field of view, in radians."""
        return math.radians(self.fov) / 2

    @property
    def all_round(self) -> bool:
        return self.fov >= 360


def identity_setting() -> str:
    """Declare the setting that a live source and a log share."""
    return setting(
        "address",
        "what tells BLE beacons apart: their address, or the id in their iBeacon or Eddystone frame",
        choices=("address", "frame"),
    )
