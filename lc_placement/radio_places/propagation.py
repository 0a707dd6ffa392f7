"""What a robot hears of a beacon on average, by the measurements in docs/simulation.md."""

import numpy as np
from numpy.typing import NDArray

from lc_mapper.plans.visibility import Sight, radio_walls
from lc_placement.floor import Floor, Points

_AT_ONE_METRE = -61.5  # dBm of a BLE beacon at one metre, as measured in public recordings
_PER_DECADE = 15.0  # dB lost over ten times the distance, as measured indoors in the same recordings
_NEAREST = 0.3  # metres within which the level rises no further, since the law of distance has no limit at 0
_FIRST_WALL = 8.0  # dB lost in the first wall, as measured in a flat
_FURTHER_WALL = 3.0  # dB lost in each further wall; a second one was measured to add only about this much
# dB between the receivers for a beacon in sight to one side; from recordings with Wi-Fi antennas.
_CONTRAST_IN_SIGHT = 6.5
# dB between the receivers for a beacon to one side behind walls; from recordings with Wi-Fi antennas.
_CONTRAST_BEHIND_WALLS = 2.0
_ANTENNA_HEIGHT = 0.2  # metres above the floor, as assumed for a small robot


class Propagation:
    def __init__(self, floor: Floor, wall_share: float = 1.0) -> None:
        """`wall_share` scales the loss in walls."""
        self._wall_share = wall_share
        self._sight, self._resolution = Sight(~radio_walls(floor.free, floor.resolution)), floor.resolution

    def heard_at(
        self, places: Points, beacons: Points, heights: NDArray[np.float64]
    ) -> tuple[NDArray[np.float64], NDArray[np.complex128]]:
        """For each pair of a place and a beacon in grid coordinates, either of which may be a single
        point: the level in dBm, and the gradient.

        The gradient is a vector in dB. Its part toward the robot's left is the left receiver's level
        less the right one's.
        """
        toward = (beacons - places) @ [1, 1j] * self._resolution
        distance = np.maximum(np.hypot(abs(toward), heights - _ANTENNA_HEIGHT), _NEAREST)
        walls = self._sight.walls(places, beacons)
        loss = self._wall_share * np.where(walls, _FIRST_WALL + _FURTHER_WALL * (walls - 1), 0)
        contrast = np.where(walls, _CONTRAST_BEHIND_WALLS, _CONTRAST_IN_SIGHT)
        level = _AT_ONE_METRE - _PER_DECADE * np.log10(distance) - loss
        return level, np.asarray(contrast * toward / distance, complex)
