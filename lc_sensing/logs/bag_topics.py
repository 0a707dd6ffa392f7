"""A recording's topics, and which of them tell how each robot moved."""

import logging
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

VELOCITIES = ("geometry_msgs/msg/Twist", "geometry_msgs/msg/TwistStamped")
ODOMETRY, IMU = "nav_msgs/msg/Odometry", "sensor_msgs/msg/Imu"
# Each kind of motion, with the endings of the topics that are preferred among several, the best first. Of
# velocities, those nearest to the wheels are best.
_MOTION = (
    (VELOCITIES, ("/cmd_vel_out", "/commands/velocity", "_controller/cmd_vel", "/cmd_vel")),
    ((ODOMETRY,), ("/odom",)),
    ((IMU,), ("/imu",)),
)

_log = logging.getLogger(__name__)


class Topic(NamedTuple):
    name: str
    kind: str  # of its messages
    definition: str  # of that kind; empty if the recording has none

    @property
    def namespace(self) -> str:
        return self.name.rpartition("/")[0].strip("/")


RawMessage = tuple[Topic, int, bytes]  # with the recorder's time in nanoseconds


class Storage(Protocol):
    """A recording, or one of its files."""

    def topics(self) -> Collection[Topic]:
        """Those that have messages."""

    def messages(self, topics: Collection[Topic]) -> Iterator[RawMessage]: ...


def motion_topics(path: Path, robots: Sequence[str], topics: Sequence[Topic]) -> list[tuple[str, Topic]]:
    """Each robot's velocities, odometry and gyro, at any depth below its namespace.

    A base's driver may also run in no robot's namespace. It then belongs to the only robot that has no other.
    """
    owned: dict[str | None, list[Topic]] = {robot: [] for robot in (*robots, None)}
    for topic in topics:
        if topic.kind in (*VELOCITIES, ODOMETRY, IMU):
            above = [one for one in robots if topic.name.startswith(f"/{one}/") or not one]
            owned[max(above, key=len, default=None)].append(topic)
    without_base = [one for one in robots if not _moves(owned[one])]
    if len(without_base) == 1:
        owned[without_base[0]] += _nearest_to_root(owned[None])
    for robot in robots:
        if not _moves(owned[robot]):
            cause = "has no velocities or odometry"
            if strays := sorted(one.name for one in owned[None]):
                cause = f"does not show that {', '.join(strays[:3])} are its base's"
            _log.warning("%s: %s gives no places, since the recording %s", path, robot or "the robot", cause)
    return [
        (robot, min(fitting, key=lambda one: (_rank(one.name, endings), one.name)))
        for robot in robots
        for kinds, endings in _MOTION
        if (fitting := [one for one in owned[robot] if one.kind in kinds])
    ]


def _moves(topics: Sequence[Topic]) -> bool:
    return any(one.kind != IMU for one in topics)


def _nearest_to_root(topics: Sequence[Topic]) -> list[Topic]:
    """Nothing if they are those of several bases, each in a namespace of its own."""
    usual = [one for one in topics if one.name.endswith(("/odom", "/cmd_vel"))]
    bases = {one.namespace for one in usual}
    if "" in bases:
        others = tuple(f"/{one}/" for one in bases if one and not one.endswith("_controller"))
        return [one for one in topics if not one.name.startswith(others)]
    return list(topics) if len(bases) <= 1 else []


def _rank(name: str, endings: Sequence[str]) -> int:
    return next((place for place, ending in enumerate(endings) if name.endswith(ending)), len(endings))
