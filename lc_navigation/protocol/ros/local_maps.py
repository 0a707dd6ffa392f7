"""Spots and barriers, to and from messages."""

from collections.abc import Iterable, Sequence

from landmark_complex_msgs import msg

from lc_navigation.protocol.barriers import Barriers, Zone
from lc_navigation.protocol.local_maps import MOST_POINTS, LocalMap


def flattened(points: Iterable[complex]) -> list[float]:
    return [float(part) for point in points for part in (point.real, point.imag)]


def points_from(numbers: Sequence[float], most: int = MOST_POINTS) -> tuple[complex, ...]:
    return tuple(map(complex, numbers[: 2 * most : 2], numbers[1 : 2 * most : 2]))


def local_map_message(local_map: LocalMap) -> msg.Sketch:
    return msg.Sketch(
        landmarks=list(local_map.landmarks),
        places=flattened(local_map.places),
        way=flattened(local_map.way),
        heading=[] if local_map.heading is None else [float(local_map.heading)],
    )


def local_map_from_message(message: msg.Sketch) -> LocalMap:
    """Read a local map without checking it. `LocalMap.sound` tells whether it is well formed."""
    return LocalMap(
        tuple(message.landmarks[:MOST_POINTS]),
        points_from(message.places),
        points_from(message.way),
        next(iter(message.heading), None),
    )


def barriers_message(barriers: Barriers) -> msg.Barriers:
    return msg.Barriers(
        version=barriers.version,
        landmarks=sorted(barriers.landmarks),
        steps=[end for step in sorted(barriers.steps) for end in step],
        zones=[
            msg.Zone(centre=local_map_message(one.centre), radius=float(one.radius), name=one.name)
            for one in barriers.zones
        ],
    )


def barriers_from(message: msg.Barriers) -> Barriers:
    zones = (Zone(local_map_from_message(one.centre), one.radius, one.name[:300]) for one in message.zones)
    return Barriers(
        message.version,
        frozenset(message.landmarks),
        frozenset(zip(message.steps[::2], message.steps[1::2], strict=False)),
        tuple(zone for zone in zones if zone.centre.sound),
    )
