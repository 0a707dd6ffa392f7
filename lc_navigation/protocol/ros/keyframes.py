"""Keyframes to and from messages, which name a landmark by its place in their report's list."""

from collections.abc import Sequence

from landmark_complex_msgs import msg

from lc_core.landmarks import Landmark
from lc_navigation.motion.step import MotionStep, Source
from lc_navigation.protocol import Keyframe
from lc_sensing.percept import Reading

_MOST_PACKETS = 2**16 - 1  # packets; the most that the message's 16-bit field can count


def keyframe_message(keyframe: Keyframe, places: list[int]) -> msg.Keyframe:
    steps, readings = keyframe.steps, keyframe.levels.values()
    return msg.Keyframe(
        number=keyframe.number % 2**32,
        advances=[float(one.advance) for one in steps],
        turns=[float(one.turn) for one in steps],
        bumped=[bool(one.bumped) for one in steps],
        cliffs=[place for place, one in enumerate(steps) if one.cliff],
        held=[place for place, one in enumerate(steps) if one.held],
        sources=[int(one.source) for one in steps] if any(one.source for one in steps) else [],
        landmarks=places,
        left=[float(one.left) for one in readings],
        right=[float(one.right) for one in readings],
        left_packets=[min(one.left_packets, _MOST_PACKETS) for one in readings],
        right_packets=[min(one.right_packets, _MOST_PACKETS) for one in readings],
    )


def keyframe_from(message: msg.Keyframe, landmarks: Sequence[Landmark]) -> Keyframe:
    sources = message.sources or bytes(len(message.bumped))
    steps = zip(message.advances, message.turns, message.bumped, sources, strict=True)
    rows = zip(
        message.landmarks,
        message.left,
        message.right,
        message.left_packets,
        message.right_packets,
        strict=True,
    )
    levels = {landmarks[place]: Reading(*reading) for place, *reading in rows}
    cliffs, held = set(message.cliffs), set(message.held)
    made = [
        MotionStep(
            advance,
            turn,
            bumped,
            bumped and place in cliffs,
            source=Source(source & Source.BOTH),
            held=bumped and place in held,
        )
        for place, (advance, turn, bumped, source) in enumerate(steps)
    ]
    return Keyframe(message.number, made, levels)
