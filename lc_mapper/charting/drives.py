"""All keyframes as arrays, each robot's in the order in which it made them."""

from collections.abc import Collection, Mapping, Sequence
from copy import copy
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lc_core.landmarks import Landmark
from lc_mapper.charting.packing import CLIFF, HELD, READING, SOURCE_UNIT, STEP, STEPS_PER_DB, Packed
from lc_navigation.motion.calibration import TAKEN_BACK, UNFELT_CONTACT
from lc_navigation.motion.dead_reckoning import displacement
from lc_navigation.motion.noise import NOISE
from lc_navigation.motion.step import Source
from lc_navigation.places.atlas import Indices, Points, Values

# The calibration of perfect wheels: factors on the advance, on turns on the spot and on turns while
# advancing, the drift in radians for each metre, and the metres to add at each contact.
NOMINAL = np.array([1.0, 1.0, 1.0, 0.0, 0.0])

# Metres or radians of slip even where nothing moved, so that no equation gets infinite weight.
_LEAST_SLIP = 0.003
# Packets at which a keyframe's level gets half weight, since a few do not average fading out.
_HALF_WEIGHT_PACKETS = 6.0
# Share by which the fleet's mean speed may differ from its commands; tight, since without a plan nothing else
# gives the map a scale.
_SCALE_ERROR = 0.001
_SHORTEST_TRACK = 8  # keyframes in a row, about 3 m; a shorter run has too little shape to be placed
LONG_AGO = 2000  # newer keyframes after which a run that is too short will not be continued, and is dropped
_SELDOM = 10  # keyframes; a device heard in fewer is taken for a passer-by, and left out
# dB by which the loudest beacon falls at once if a robot is carried elsewhere; with less, fading would cut
# drives.
_CARRIED_DROP = 16.0
_CARRIED_CHANGE = 5.0  # dB by which most other beacons change then; in one keyframe they change by half that


class Poses(NamedTuple):
    """Places in metres and headings in radians, as arrays."""

    places: Points
    headings: Values


class Heard(NamedTuple):
    """One beacon's readings, in the order of their keyframes."""

    keyframes: Indices
    levels: Values  # dBm
    packets: Values
    differences: Values  # dB, left less right
    pairs: Values  # the packets of the receiver that got fewer; 0 where there is no difference

    @property
    def weights(self) -> Values:
        """Of the levels, from 0 to 1."""
        return np.asarray(self.packets / (self.packets + _HALF_WEIGHT_PACKETS))

    @property
    def without_sides(self) -> "Heard":
        return self._replace(pairs=np.zeros(len(self.pairs)))

    @property
    def pair_weights(self) -> Values:
        """Of the differences, from 0 to 1."""
        return np.asarray(self.pairs / (self.pairs + _HALF_WEIGHT_PACKETS / 2))


class Base(NamedTuple):
    """One robot with one source of motion. Each has a calibration of its own."""

    robot: str
    source: Source


class Drives:
    """The keyframes as arrays. They must be sorted by robot. A keyframe's pose is its steps' mean."""

    def __init__(self, keyframes: Sequence[Packed], seldom: int = _SELDOM) -> None:
        self.count = len(keyframes)
        self.names, self.robots = np.unique([one.robot for one in keyframes], return_inverse=True)
        self.numbers = np.array([one.number for one in keyframes])
        # Whether each keyframe continues the one before it.
        self.joined = np.r_[False, (np.diff(self.numbers) == 1) & (np.diff(self.robots) == 0)]
        steps = np.frombuffer(b"".join(one.steps for one in keyframes), STEP)
        self._sizes = np.array([len(one.steps) // STEP.itemsize for one in keyframes])
        self.owners = np.repeat(np.arange(self.count), self._sizes)  # each step's keyframe
        self.last_steps = np.cumsum(self._sizes) - 1
        sources, contacts = np.divmod(steps["bumped"], SOURCE_UNIT)
        self.bumped, self.at_cliff, self.held = contacts > 0, contacts == CLIFF, contacts == HELD
        self.advances = _really_driven(steps["advance"].astype(float), self.held)
        turns = steps["turn"].astype(float)
        self._find_bases(np.bitwise_and.reduceat(sources & Source.BOTH, self.last_steps + 1 - self._sizes))
        # A sensor measures both kinds of turn alike.
        moving = (steps["advance"] != 0) | self.bumped | (sources != 0)
        self._turning = np.column_stack([turns * ~moving, turns * moving, self.advances])
        # From each keyframe's pose to the next: what its three factors multiply, and the causes of slip.
        self.turning = np.column_stack([self._between(column) for column in self._turning.T])
        self.distances, self.squared_turns = self._between(abs(self.advances)), self._between(turns**2)
        self.bumps = self._between(self.bumped.astype(float))
        self._doubted = self._between((steps["advance"] * self.held * TAKEN_BACK) ** 2)
        self.contacts = self._between(np.where(self.held, UNFELT_CONTACT**2, self.bumped))
        self.usual, self.scale_error = NOMINAL, _SCALE_ERROR  # what calibrations are drawn to, and how firmly
        self.landmarks, self.heard = _by_beacon(keyframes, seldom)
        if self.landmarks:
            self.joined &= ~self._carried()

    @property
    def tracks(self) -> Indices:
        """For each keyframe, the number of its unbroken drive."""
        return np.asarray(np.cumsum(~self.joined) - 1)

    def window_starts(self, length: int) -> NDArray[np.bool_]:
        """Which keyframes come first, if each unbroken drive is cut into windows of this length."""
        return np.asarray((np.arange(self.count) - np.flatnonzero(~self.joined)[self.tracks]) % length == 0)

    def nominal_calibrations(self) -> Values:
        return np.tile(NOMINAL, (len(self.bases), 1))

    def only(self, landmarks: Collection[Landmark]) -> "Drives":
        """The same drives with only these senders. The readings are shared, and not copied."""
        kept, drives = [n for n, one in enumerate(self.landmarks) if one in landmarks], copy(self)
        drives.landmarks, drives.heard = [self.landmarks[n] for n in kept], [self.heard[n] for n in kept]
        return drives

    def without(self, landmarks: Collection[Landmark]) -> "Drives":
        return self.only(set(self.landmarks).difference(landmarks))

    def variances(self, slips: Values) -> Values:
        """Rows along, across and of the turn, from each keyframe's predecessor to it.

        `slips` has each base's factors on the usual deviations of its translation and of its rotation.
        """
        variances = np.zeros((3, self.count))
        for number, base in enumerate(self.bases):
            own = self.base_of == number
            causes = self.distances[own], self.squared_turns[own], self.contacts[own]
            variances[:, own] = NOISE[base.source].variances(*causes)
        variances[0] += self._doubted
        return np.asarray((variances + _LEAST_SLIP**2) * slips[self.base_of][:, [0, 0, 1]].T ** 2)

    def reckon(self, calibrations: Values) -> tuple[Poses, Poses]:
        """By dead reckoning alone: the poses of all keyframes, and those at the end of all steps."""
        factors = calibrations[self.base_of[self.owners]]
        turns = (self._turning * factors[:, 1:4]).sum(axis=1)
        headings = np.cumsum(turns)
        moves = displacement(
            headings - turns, self.advances * factors[:, 0] + self.bumped * factors[:, 4], turns
        )
        places = np.cumsum(moves)
        return Poses(self._means(places - moves / 2), self._means(headings - turns / 2)), Poses(
            places, headings
        )

    def step_poses(self, poses: Poses, calibrations: Values) -> Poses:
        """The pose after each step, given those of the keyframes."""
        centres, steps = self.reckon(calibrations)
        turned = (poses.headings - centres.headings)[self.owners]
        offsets = (steps.places - centres.places[self.owners]) * np.exp(1j * turned)
        return Poses(poses.places[self.owners] + offsets, steps.headings + turned)

    def matrix(self, values: Sequence[Values]) -> sparse.csr_matrix:
        """A value for each reading of each beacon, by keyframe and beacon."""
        starts = np.cumsum([0, *map(len, values)])
        rows = np.concatenate([one.keyframes for one in self.heard])
        return sparse.csc_matrix((np.concatenate(values), rows, starts), (self.count, len(values))).tocsr()

    def _find_bases(self, sources: NDArray[Any]) -> None:
        keys, self.base_of = np.unique(self.robots * (Source.BOTH + 1) + sources, return_inverse=True)
        pairs = (divmod(key, Source.BOTH + 1) for key in keys.tolist())
        self.bases = [Base(str(self.names[robot]), Source(source)) for robot, source in pairs]
        # Standard deviations between robots, in the order of `NOMINAL`. They keep a calibration near that
        # while there is little driving.
        noises = [NOISE[base.source] for base in self.bases]
        self.spreads = np.array(
            [
                (one.speed_scale, one.turn_scale, one.turn_scale, one.drift, one.translation_from_contact)
                for one in noises
            ]
        )

    def _carried(self) -> NDArray[np.bool_]:
        """Whether the loudest beacon before each keyframe is far weaker after it, and the other way round.

        The keyframe in which the robot was moved has levels of both places, so it is cut off from both.
        """
        levels = self.matrix([one.levels + 200 for one in self.heard])
        each, loudest = np.arange(self.count), np.asarray(levels.argmax(axis=1)).ravel()
        own, *others = (
            np.asarray(levels[np.clip(each + step, 0, self.count - 1), loudest]).ravel()
            for step in (0, 2, 3, 4, -2, -3, -4)
        )
        left, entered = own - np.max(others[:3], axis=0), own - np.max(others[3:], axis=0)
        mixed = (np.roll(left, 1) > _CARRIED_DROP) & (np.roll(entered, -1) > _CARRIED_DROP)
        for keyframe in np.flatnonzero(mixed).tolist():  # a Wi-Fi scan may just have missed a loud sender
            before, after = levels[[keyframe - 1, (keyframe + 1) % self.count]].toarray()
            both = (before > 0) & (after > 0)
            mixed[keyframe] = not both.any() or np.median(abs(before - after)[both]) > _CARRIED_CHANGE
        return np.asarray(mixed | np.roll(mixed, 1))

    def _means(self, values: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(np.add.reduceat(values, np.cumsum(self._sizes) - self._sizes) / self._sizes)

    def _between(self, values: Values) -> Values:
        return np.diff(self._means(np.cumsum(values) - values / 2), prepend=0)


def long_tracks(keyframes: Mapping[int, Packed]) -> tuple[list[int], list[int]]:
    """The serial numbers of the keyframes that can be placed, by robot; and of those that never will be."""
    tracks: list[list[int]] = []
    before = None
    for serial, (robot, number, *_) in sorted(keyframes.items(), key=lambda item: item[1].robot):
        if before != (robot, number - 1):
            tracks.append([])
        tracks[-1].append(serial)
        before = robot, number
    old = max(keyframes, default=0) - LONG_AGO
    return (
        [serial for track in tracks if len(track) >= _SHORTEST_TRACK for serial in track],
        [serial for track in tracks if len(track) < _SHORTEST_TRACK and track[-1] < old for serial in track],
    )


def _really_driven(advances: Values, held: NDArray[np.bool_]) -> Values:
    """Let each step that found the robot held take its negative advance out of the steps before it."""
    for step in np.flatnonzero(held & (advances < 0)).tolist():
        earlier = step - 1
        while advances[step] < 0 and earlier >= 0 and advances[earlier] > 0:
            taken = min(advances[earlier], -advances[step])
            advances[earlier] = advances[earlier] - taken
            advances[step] = advances[step] + taken
            earlier = earlier - 1
    return advances


def _by_beacon(keyframes: Sequence[Packed], seldom: int) -> tuple[list[int], list[Heard]]:
    readings = np.frombuffer(b"".join(one.readings for one in keyframes), READING)
    owners = np.repeat(
        np.arange(len(keyframes)), [len(one.readings) // READING.itemsize for one in keyframes]
    )
    order = np.argsort(readings["landmark"], kind="stable")
    landmarks, firsts = np.unique(readings["landmark"][order], return_index=True)
    levels, packets = readings["levels"][order] / STEPS_PER_DB, readings["packets"][order].astype(float)
    both = packets.min(axis=1)
    level = np.where(both > 0, levels.mean(axis=1), (levels * (packets > 0)).sum(axis=1))
    columns = owners[order], level, packets.sum(axis=1), (levels[:, 0] - levels[:, 1]) * (both > 0), both
    parts = zip(*(np.split(column, firsts[1:]) for column in columns), strict=True)
    often = [
        (one, Heard(*part))
        for one, part in zip(landmarks.tolist(), parts, strict=False)
        if len(part[0]) >= seldom
    ]
    return [one for one, _ in often], [heard for _, heard in often]
