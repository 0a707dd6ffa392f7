"""The `measured` sensor profile: radio and wheels that err as real ones were found to.

Part of each error stays with a place, so averaging does not remove it, and part is new on each
visit, so no map can learn it. docs/simulation.md gives the model and its sources.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from lc_placement.beacons import Beacon, grid_points
from lc_placement.floor import Floor
from lc_placement.radio_places.propagation import Propagation
from lc_sensing.filter import FilterSettings
from lc_sensing.packets import Packet
from lc_sensing.percept import LEFT, RIGHT
from lc_sim.reception import SENSITIVITY, PacketSensor, advertisements
from lc_sim.world import Body

_Values = NDArray[np.float64]

# Metres beyond which a beacon is unheard; it would not be among the strongest that a detector reports.
_FARTHEST = 20.0
# Metres from the robot's centre to each antenna; far enough apart for their fading to differ.
_HALF_SPACING = 0.1
_CHANNELS = 3  # radio channels on which BLE advertises, each with fading of its own
_LOSS = 0.15  # share of packets that each receiver misses at any level; from the model in docs/simulation.md
# Standard deviation in dB of each packet's own noise; from the model in docs/simulation.md.
_PACKET_NOISE = 1.5
_BEACON_SPREAD = 1.5  # standard deviation in dB between beacons' powers, as in recordings of real ones
_RECEIVER_SPREAD = 1.0  # standard deviation in dB between a robot's two receivers, which biases its sides
# The fixed fields, as dB and the metres over which their correlation falls to 1/e: a broad and a
# fine shadow, two axes of a false direction, then fading for each receiver and channel.
_FIELDS = np.array([(2.0, 4.0), (1.6, 1.5), (2.3, 1.5), (2.3, 1.5), *[(4.5, 0.08)] * 2 * _CHANNELS])
_SIDES = np.array([LEFT, RIGHT])
_FIELD_SIDES = np.repeat([0, 1, -1], [4, _CHANNELS, _CHANNELS])  # where each acts: the middle, left or right
_WAVES = 24  # random waves summed in each field; enough for its values to be close to Gaussian
# Standard deviations in dB of the errors that are new on each visit, so that no map can learn them: the
# shadow, and two axes of a false direction.
_PASSING = np.array([2.7, 2.3, 2.3])
_PASSING_LENGTH = 2.0  # metres driven over which a visit's own errors are renewed; fitted to recordings
# Standard deviation between robots of speed and of turn, as a share; assumed for cheap motors.
_WHEEL_SPREAD = 0.05
_DRIFT_SPREAD = 0.03  # standard deviation between robots of the drift, in rad/m; assumed for unequal wheels
_SLIP = 0.1  # standard deviation of speed and turn from tick to tick, as a share; assumed, not measured


class Build(NamedTuple):
    """How one robot differs from its data sheet."""

    speed_factor: float = 1.0
    turn_factor: float = 1.0
    drift: float = 0.0  # radians to the left for each metre driven
    receiver_offset: float = 0.0  # dB by which its left receiver reads higher


def build_of(robot: str, seed: int) -> Build:
    draw = Random(f"{seed} build {robot}").gauss
    return Build(
        draw(1, _WHEEL_SPREAD), draw(1, _WHEEL_SPREAD), draw(0, _DRIFT_SPREAD), draw(0, _RECEIVER_SPREAD)
    )


@dataclass
class _RobotState:
    build: Build
    random: np.random.Generator
    place: complex
    passing: _Values  # for each beacon, in units of _PASSING


class MeasuredSensor(PacketSensor):
    """A beacon's id draws all that is fixed about it, so a building is the same in every run."""

    def __init__(
        self, floor: Floor, beacons: Sequence[Beacon], rate: float, filtering: FilterSettings, seed: int
    ) -> None:
        super().__init__(filtering)
        self._resolution, self._rate, self._seed = floor.resolution, rate, seed
        self._ids = np.array([beacon.id for beacon in beacons])
        self._points, self._heights = grid_points(beacons, floor), np.array([one.height for one in beacons])
        self._places, self._propagation = self._points @ [1, 1j], Propagation(floor)
        draws = [np.random.default_rng(beacon.id) for beacon in beacons]
        self._powers = np.array([draw.normal(0, _BEACON_SPREAD) for draw in draws])
        self._offsets = np.array([draw.random() for draw in draws])
        uniform = np.array([draw.random((3, len(_FIELDS), _WAVES)) for draw in draws]).swapaxes(0, 1)
        # This spectrum gives a sum of waves in the plane a correlation of exp(-distance / length).
        quantiles = (np.arange(_WAVES) + uniform[0]) / _WAVES
        numbers = np.sqrt((1 - quantiles) ** -2 - 1) / _FIELDS[:, 1:]
        self._waves, self._phases = numbers * np.exp(1j * math.tau * uniform[1]), math.tau * uniform[2]
        self._states: WeakKeyDictionary[Body, _RobotState] = WeakKeyDictionary()

    def wheels(self, body: Body, speed: float, turn_rate: float) -> tuple[float, float]:
        state = self._state(body)
        build, (along, around) = state.build, state.random.normal(0, _SLIP, 2).tolist()
        return (
            speed * (build.speed_factor + along),
            turn_rate * (build.turn_factor + around) + speed * build.drift,
        )

    def packets(self, body: Body, start: float, random: np.random.Generator) -> list[Packet]:
        state = self._moved(body)
        near = np.flatnonzero(abs(self._places - complex(body.x, body.y)) <= _FARTHEST / self._resolution)
        if not len(near):
            return []
        levels = self.levels(body, near, state.passing[near] * _PASSING)
        beacon, times = advertisements(start, self._rate, self._offsets[near])
        rssi = levels[beacon, :, random.integers(_CHANNELS, size=len(beacon))]
        rssi += _SIDES * state.build.receiver_offset / 2 + random.normal(0, _PACKET_NOISE, rssi.shape)
        rssi = rssi.round()
        sent, receiver = np.nonzero((rssi >= SENSITIVITY) & (random.random(rssi.shape) >= _LOSS))
        columns = times[sent], self._ids[near[beacon[sent]]], rssi[sent, receiver], _SIDES[receiver]
        return list(map(Packet, *(column.tolist() for column in columns)))

    def levels(self, body: Body, beacons: NDArray[np.intp], passing: _Values) -> _Values:
        """dBm by beacon, receiver and channel, given each beacon's errors of this visit in dB."""
        left = 1j * np.exp(1j * body.heading)
        here = complex(body.x, body.y) * self._resolution
        places = here + left * _HALF_SPACING * _FIELD_SIDES
        angles = (self._waves[beacons] * places[:, None].conj()).real + self._phases[beacons]
        fields = np.cos(angles.astype(np.float32)).sum(axis=2) * _FIELDS[:, 0] * math.sqrt(2 / _WAVES)
        level, gradient = self._propagation.heard_at(
            np.array([body.x, body.y]), self._points[beacons], self._heights[beacons]
        )
        level += self._powers[beacons] + fields[:, 0] + fields[:, 1] + passing[:, 0]
        gradient += (fields[:, 2:4] + passing[:, 1:]) @ [1, 1j]
        half = (gradient * left.conjugate()).real / 2
        fading = fields[:, 4:].reshape(-1, 2, _CHANNELS)
        return np.asarray(np.column_stack([level + half, level - half])[..., None] + fading)

    def _moved(self, body: Body) -> _RobotState:
        state, place = self._state(body), complex(body.x, body.y) * self._resolution
        kept = math.exp(-abs(place - state.place) / _PASSING_LENGTH)
        fresh = state.random.normal(size=state.passing.shape)
        state.place, state.passing = place, kept * state.passing + math.sqrt(1 - kept * kept) * fresh
        return state

    def _state(self, body: Body) -> _RobotState:
        if body not in self._states:
            random = np.random.default_rng(Random(f"{self._seed} errors {body.name}").getrandbits(64))
            self._states[body] = _RobotState(
                build_of(body.name, self._seed),
                random,
                complex(body.x, body.y) * self._resolution,
                random.normal(size=(len(self._ids), len(_PASSING))),
            )
        return self._states[body]
