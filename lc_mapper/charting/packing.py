"""Keyframes as bytes, in which form the map holds and stores them. docs/formats.md gives the layout."""

import struct
from typing import NamedTuple

import numpy as np

from lc_navigation.motion.step import MotionStep, Source
from lc_navigation.protocol import Keyframe
from lc_sensing.percept import Reading

# The stored form of one tick's motion, in metres and radians.
STEP = np.dtype([("advance", "<f4"), ("turn", "<f4"), ("bumped", "u1")])
# The stored form of one beacon in a keyframe; the pairs are for the left and the right receiver.
READING = np.dtype([("landmark", "<i8"), ("levels", "<i2", 2), ("packets", "u1", 2)])
STEPS_PER_DB = 10  # stored units in one dB; far finer than a radio measures, and still within 16 bits
# The values of the lowest two bits of `bumped`: a contact that the bumper felt, a drop in the floor, and a
# contact that no bumper felt.
BUMP, CLIFF, HELD = 1, 2, 3
SOURCE_UNIT = 4  # the step's source is stored in the next two bits, so it is multiplied by this


class Packed(NamedTuple):
    """A keyframe with its steps and readings as bytes."""

    robot: str
    number: int
    steps: bytes
    readings: bytes
    date: float | None = None  # seconds since 1970 when it reached the map; earlier releases kept none


def pack(robot: str, keyframe: Keyframe, date: float | None = None) -> Packed:
    steps = b"".join(struct.pack("<ffB", one.advance, one.turn, _flags(one)) for one in keyframe.steps)
    readings = b"".join(
        struct.pack(
            "<qhhBB",
            landmark,
            round(left * STEPS_PER_DB),
            round(right * STEPS_PER_DB),
            min(lefts, 255),
            min(rights, 255),
        )
        for landmark, (left, right, lefts, rights) in sorted(keyframe.levels.items())
    )
    return Packed(robot, keyframe.number, steps, readings, date)


def unpack(packed: Packed) -> Keyframe:
    steps = []
    for advance, turn, flags in np.frombuffer(packed.steps, STEP).tolist():
        source, contact = divmod(flags, SOURCE_UNIT)
        step = MotionStep(advance, turn, contact > 0, contact == CLIFF, held=contact == HELD)
        steps.append(step._replace(source=Source(source & Source.BOTH)))
    levels = {
        landmark: Reading(left / STEPS_PER_DB, right / STEPS_PER_DB, lefts, rights)
        for landmark, left, right, lefts, rights in struct.iter_unpack("<qhhBB", packed.readings)
    }
    return Keyframe(packed.number, steps, levels)


def without_cliffs(keyframe: Packed) -> Packed:
    """Return a keyframe in which the robot met nothing where it met a cliff."""
    steps = np.frombuffer(keyframe.steps, STEP).copy()
    steps["bumped"][steps["bumped"] % SOURCE_UNIT == CLIFF] -= CLIFF
    return keyframe._replace(steps=steps.tobytes())


def _flags(step: MotionStep) -> int:
    contact = CLIFF if step.cliff else HELD if step.held else BUMP if step.bumped else 0
    return contact + SOURCE_UNIT * step.source
