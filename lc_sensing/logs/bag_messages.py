"""The messages of a rosbag2 recording, through the library rosbags."""

import io
import logging
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from itertools import islice
from pathlib import Path
from typing import Any

from lc_core.errors import InputError
from lc_core.tables.omissions import Omissions
from lc_sensing.logs.bag_files import open_recording
from lc_sensing.logs.bag_topics import IMU, ODOMETRY, VELOCITIES, Storage, Topic, motion_topics
from lc_sensing.logs.cut_mcap import unpacked_pieces

_PACKAGE = "landmark_complex_msgs/msg/"
DETECTIONS, REPORT = _PACKAGE + "Detections", _PACKAGE + "Report"
# Humble's recordings in SQLite do not define their messages. The first release's had no levels.
_WITHOUT_LEVELS = "std_msgs/Header header\nDetection[] detections\n"
FIELDS = {
    "Detection": "string id\nint8 side\nbool near\n",
    "Level": "string id\nfloat32 left\nfloat32 right\nuint16 left_packets\nuint16 right_packets\n",
    "Detections": _WITHOUT_LEVELS + "Level[] levels\n",
}
_ZSTD = b"\x28\xb5\x2f\xfd"  # begins a message that the recorder has packed by itself
_PIECES = 16  # of 64 kB, up to which such a message is unpacked; ours are far smaller
_TOPICS_SHOWN = 8  # in a message, which should stay short
_DAMAGED = "it is damaged"

_log = logging.getLogger(__name__)


def recorded_messages(path: Path) -> Iterator[tuple[Topic, str, float, Any]]:
    """Each message's topic, its robot, the recorder's time in seconds, and the message.

    The path is a recording's folder, its `metadata.yaml`, or one of its `.mcap` or `.db3` files.
    """
    try:
        with ExitStack() as stack:
            yield from _decoded_messages(path, open_recording(path, stack))
    except InputError:
        raise
    except Exception as error:  # rosbags, SQLite and the decompressors each have their own
        raise InputError(f"{path}: not a readable rosbag2 recording ({error})") from error


def _decoded_messages(path: Path, storages: list[Storage]) -> Iterator[tuple[Topic, str, float, Any]]:
    topics = list(dict.fromkeys(topic for storage in storages for topic in storage.topics()))
    if not topics:
        raise InputError(f"{path}: not a readable rosbag2 recording, or one with no whole message")
    robots = _robots_by_topic(path, topics)
    decoders = {topic: _Decoder(path, topic) for topic in topics if topic.name in robots}
    omitted, number = Omissions(path, "message", "message"), 0
    for storage in storages:
        for topic, nanoseconds, data in storage.messages(decoders):
            number += 1
            if (message := decoders[topic].decode(data)) is None:
                omitted.add(_DAMAGED, number)
            else:
                yield topic, robots[topic.name], nanoseconds / 1e9, message
    if 2 * omitted.counts[_DAMAGED] > number:
        raise InputError(f"{path}: not a readable rosbag2 recording; most messages do not fit their types")
    omitted.report()


def _robots_by_topic(path: Path, topics: list[Topic]) -> dict[str, str]:
    """Only the topics to read. Reports repeat detections, so they count only where there are none."""
    chosen = [(one.namespace, one) for one in topics if one.kind == DETECTIONS]
    chosen += motion_topics(path, sorted({robot for robot, _ in chosen}), topics)
    chosen = chosen or [(one.namespace, one) for one in topics if one.kind == REPORT]
    robots = {topic.name: robot for robot, topic in chosen}
    others = sorted({one.name for one in topics} - robots.keys())
    listing = ", ".join(others[:_TOPICS_SHOWN]) + (" and more" if len(others) > _TOPICS_SHOWN else "")
    if not robots:
        raise InputError(f"{path}: the recording has neither detections nor reports; found {listing}")
    if others:
        _log.info("%s: topics that are not used: %s", path, listing)
    return robots


class _Decoder:
    def __init__(self, path: Path, topic: Topic) -> None:
        self._kind, self._stores = topic.kind, _type_stores(path, topic)

    def decode(self, data: bytes) -> Any:
        """None if the bytes fit no definition."""
        if data[: len(_ZSTD)] == _ZSTD:
            data = b"".join(islice(unpacked_pieces(io.BytesIO(data), "zstd"), _PIECES))
        for store in self._stores:
            with suppress(Exception):  # rosbags raises many kinds
                return store.deserialize_cdr(data, self._kind)
        return None


def _type_stores(path: Path, topic: Topic) -> list[Any]:
    """The definitions to try on a topic's messages."""
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    if topic.kind in (*VELOCITIES, ODOMETRY, IMU):
        return [get_typestore(Stores.ROS2_JAZZY)]
    if topic.definition:
        store = get_typestore(Stores.EMPTY)
        store.register(get_types_from_msg(topic.definition, topic.kind))
        return [store]
    if topic.kind == REPORT:
        raise InputError(
            f"{path}: the recording does not define {topic.name}; record detections, or use MCAP"
        )
    stores = [get_typestore(Stores.ROS2_JAZZY) for _ in range(2)]
    for store, fields in zip(stores, (FIELDS, FIELDS | {"Detections": _WITHOUT_LEVELS}), strict=True):
        for name, text in fields.items():
            store.register(get_types_from_msg(text, _PACKAGE + name))
    return stores
