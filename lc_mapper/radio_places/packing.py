"""Keyframes as bytes, in which form the map holds and stores them. docs/formats.md gives the layout."""

import struct
from typing import NamedTuple

import numpy as np

from lc_navigation.protocol import Keyframe

STRIDE = np.dtype([("advance", "<f4"), ("turn", "<f4"), ("bumped", "u1")])
READING = np.dtype([("landmark", "<i8"), ("levels", "<i2", 2), ("packets", "u1", 2)])
STEPS_PER_DB = 10
CLIFF = 2  # in `bumped`, where any other contact is 1


class Packed(NamedTuple):
    robot: str
    number: int
    strides: bytes
    readings: bytes


def pack(robot: str, keyframe: Keyframe) -> Packed:
    strides = b"".join(
        struct.pack("<ffB", one.advance, one.turn, CLIFF if one.cliff else bool(one.bumped))
        for one in keyframe.strides
    )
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
    return Packed(robot, keyframe.number, strides, readings)
