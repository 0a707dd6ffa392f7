"""What an atlas knows of each robot that helped to chart it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lc_navigation.motion.calibration import Calibration
from lc_navigation.motion.noise import NOISE
from lc_navigation.motion.step import Source

# One row for each robot and source of its motion. Names are kept apart, since their length is not fixed.
ROW = np.dtype(
    [
        ("source", "u1"),
        ("metres", "<f4"),  # that it has driven in the chart
        ("wheels", "<f4", 5),  # the first fields of a Calibration
        ("slips", "<f4", 2),  # factors on the usual noise of its translation and of its rotation
        ("loudness", "<f4"),  # dB by which it hears everything louder than the atlas says
        ("side_offset", "<f4"),  # dB by which its left receiver reads higher than its right
        ("keyframe", "<i8"),  # the number of its last one, or -1; the pose is that at its end
        ("place", "<c8"),
        ("heading", "<f4"),
    ]
)
_HALF_KNOWN = 10.0  # metres of driving after which half of the doubt about a robot's errors is gone
_LEAST_DOUBT = 0.3  # share of that doubt which stays, since batteries and floors change
_LARGEST_DRIFT_LEFT = 0.03  # rad/m of doubt that stays about a drift, however large drifts may be


class Fix(NamedTuple):
    """Where a chart has put the end of a robot's last keyframe."""

    keyframe: int
    place: complex
    heading: float


class FleetTable(NamedTuple):
    """Rows of `ROW`, and the name of each one's robot."""

    names: NDArray[np.str_]
    rows: NDArray[np.void]
    slip: float  # for a source that no robot has used

    def calibration(self, robot: str, source: Source) -> Calibration:
        """Return a robot's calibration. An unknown robot is taken to be as noisy as the others."""
        alike, noise = self.rows["source"] == source, NOISE[source]
        own = self.rows[alike & (self.names == robot)]
        if not len(own):
            slips = np.median(self.rows["slips"][alike], axis=0) if alike.any() else np.full(2, self.slip)
            return Calibration(noise=noise.scaled(*slips.tolist()))
        left = _LEAST_DOUBT + (1 - _LEAST_DOUBT) / (1 + float(own["metres"][0]) / _HALF_KNOWN)
        noise = replace(
            noise.scaled(*own["slips"][0].tolist()),
            speed_scale=noise.speed_scale * max(left, 2 * _LEAST_DOUBT),
            turn_scale=noise.turn_scale * left,
            drift=min(noise.drift * left, _LARGEST_DRIFT_LEFT + noise.drift * (left - _LEAST_DOUBT)),
        )
        return Calibration._make([*own["wheels"][0].tolist(), noise])

    def offsets(self, robot: str) -> tuple[float, float] | None:
        """Return a known robot's loudness and side offset, in dB."""
        own = self.rows[self.names == robot]
        return (float(own["loudness"][0]), float(own["side_offset"][0])) if len(own) else None

    def fix(self, robot: str) -> Fix | None:
        own = self.rows[(self.names == robot) & (self.rows["keyframe"] >= 0)]
        return (
            Fix(int(own["keyframe"][0]), complex(own["place"][0]), float(own["heading"][0]))
            if len(own)
            else None
        )
