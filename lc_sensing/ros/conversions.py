"""Percepts to and from `Detections` messages."""

from contextlib import suppress

from builtin_interfaces.msg import Time
from landmark_complex_msgs.msg import Detection, Detections, Level

from lc_core.errors import InputError
from lc_core.landmarks import format_landmark, parse_sender
from lc_sensing.percept import LARGEST_VIEW, Percept, Reading, loudest


def detections_message(percept: Percept, stamp: Time) -> Detections:
    message = Detections(
        detections=[
            Detection(id=format_landmark(landmark), side=side, near=landmark in percept.near)
            for landmark, side in percept.sides.items()
        ],
        levels=[
            Level(id=format_landmark(landmark), **one._asdict()) for landmark, one in percept.levels.items()
        ],
    )
    message.header.stamp = stamp
    return message


def percept_from(message: Detections) -> Percept:
    """Leaves out ids that are not MAC addresses, those past the largest view, and impossible levels."""
    sides, near = {}, set()
    for detection in message.detections[:LARGEST_VIEW]:
        with suppress(InputError):
            landmark = parse_sender(detection.id)
            sides[landmark] = (detection.side > 0) - (detection.side < 0)
            if detection.near:
                near.add(landmark)
    levels = {}
    for level in message.levels[:LARGEST_VIEW]:
        with suppress(InputError):
            if reading := Reading(level.left, level.right, level.left_packets, level.right_packets).checked():
                levels[parse_sender(level.id)] = reading
    return Percept(sides, near=frozenset(near), levels=loudest(levels))
