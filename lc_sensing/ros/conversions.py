"""Percepts to and from `Detections` messages."""

from contextlib import suppress
from functools import lru_cache

from builtin_interfaces.msg import Time
from landmark_complex_msgs.msg import Detection, Detections

from lc_sensing.errors import InputError
from lc_sensing.landmarks import format_landmark, parse_landmark
from lc_sensing.percept import LARGEST_VIEW, Percept

_parse = lru_cache(maxsize=1024)(parse_landmark)


def detections_message(percept: Percept, stamp: Time) -> Detections:
    message = Detections(
        detections=[
            Detection(id=format_landmark(landmark), side=side, near=landmark in percept.near)
            for landmark, side in percept.sides.items()
        ]
    )
    message.header.stamp = stamp
    return message


def percept_from(message: Detections) -> Percept:
    """Leaves out detections whose id is not a MAC address, and those past the largest view."""
    sides, near = {}, set()
    for detection in message.detections[:LARGEST_VIEW]:
        with suppress(InputError):
            landmark = _parse(detection.id)
            sides[landmark] = (detection.side > 0) - (detection.side < 0)
            if detection.near:
                near.add(landmark)
    return Percept(sides, near=frozenset(near))
