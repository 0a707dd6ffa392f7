"""rosbag2 recordings of `detections` with the base's motion, or of `reports`. They are read without ROS."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from lc_core.errors import InputError
from lc_core.landmarks import LARGEST_LANDMARK, Landmark, parse_sender
from lc_core.poses import planar_pose, seconds_of
from lc_core.tables.omissions import Omissions
from lc_sensing.commands import CommandHistory, MeanCommands
from lc_sensing.logs.bag_messages import DETECTIONS, REPORT, recorded_messages
from lc_sensing.logs.bag_topics import IMU, ODOMETRY, Topic
from lc_sensing.logs.rows import LogRow, Request, Seen
from lc_sensing.packets import Packet, is_level
from lc_sensing.percept import LARGEST_VIEW, LEFT, RIGHT

_COMMAND_TIMEOUT = 1.0  # seconds for which a command holds, as in a detector's recording
_MOST_REPEATS = 50  # of one mean level, which stands for so many packets; ten seconds of a quick beacon
_EXECUTED = "/cmd_vel_out"  # where the bridge of an ESP32 gives the mean command since its last stamp
_BY_RADIO = (2, 3)  # a Report's kinds of hearing


class _Robot:
    """A simulator's stamps may run faster than the recorder's clock, and a Twist has none."""

    def __init__(self) -> None:
        self.history = CommandHistory(_COMMAND_TIMEOUT)
        self.means = MeanCommands(self.history)
        self.clock_offset: float | None = None  # seconds by which its stamps are ahead of the recorder
        self.commanded = -math.inf
        self.has_levels = False
        self.views = Counter[tuple[tuple[Landmark, ...], ...]]()  # all that was heard, and the near ones


def read_bag(path: Path, request: Request) -> Iterator[LogRow]:
    """Each namespace is a robot. What was heard without levels goes to the request's `seen`."""
    try:
        yield from _read(path, request)
    except (AttributeError, TypeError) as error:
        raise InputError(f"{path}: the recording defines our messages with other fields ({error})") from error


def _read(path: Path, request: Request) -> Iterator[LogRow]:
    robots: dict[str, _Robot] = {}
    omitted, batches = Omissions(path, "id", "message"), set[tuple[int, int]]()
    for number, (topic, namespace, recorded, message) in enumerate(recorded_messages(path), 1):
        robot = robots.get(namespace) or robots.setdefault(namespace, _Robot())
        if topic.kind == DETECTIONS:
            yield from _readings(namespace, robot, recorded, message, omitted, number)
        elif topic.kind == REPORT and (message.session, message.batch) not in batches:
            batches.add((message.session, message.batch))  # a robot repeats each until it is acknowledged
            _add_observations(message, request)
        elif topic.kind != REPORT and robot.clock_offset is not None:
            _add_motion(robot, topic, recorded + robot.clock_offset, message)
    for robot in robots.values():
        by_radio = any(near for _, near in robot.views)  # and then only the near ones are a view
        if not robot.has_levels:
            for (heard, near), times in robot.views.items():
                request.seen[Seen(near if by_radio else heard, False, by_radio)] += times
    omitted.report()


def _add_motion(robot: _Robot, topic: Topic, now: float, message: Any) -> None:
    history, stamp = robot.history, seconds_of(message.header) if hasattr(message, "header") else 0
    if topic.kind == ODOMETRY:
        history.odometry.add_pose(now, stamp or now, *planar_pose(message.pose.pose))
    elif topic.kind == IMU:
        history.odometry.add_rate(stamp or now, message.angular_velocity.z)
    else:
        twist = getattr(message, "twist", message)
        velocity, robot.commanded = (twist.linear.x, twist.angular.z), max(robot.commanded, now)
        if stamp and topic.name.endswith(_EXECUTED):
            history.add_executed(robot.commanded, stamp, velocity)
        elif math.isfinite(sum(velocity)):
            history.add(robot.commanded, velocity)


def _readings(
    name: str, robot: _Robot, recorded: float, message: Any, omitted: Omissions, number: int
) -> Iterator[LogRow]:
    stamp = seconds_of(message.header)
    # That is a simulation's first moment, or a detector that sets no stamps.
    if stamp == 0 and robot.clock_offset is None:
        robot.clock_offset = -recorded
    stamp = stamp or recorded + (robot.clock_offset or 0)
    robot.clock_offset = stamp - recorded
    landmarks, levels = {}, getattr(message, "levels", [])[:LARGEST_VIEW]
    for one in (*message.detections[:LARGEST_VIEW], *levels):
        try:
            landmarks[one.id] = parse_sender(one.id)
        except InputError:
            omitted.add("not a MAC address", number)
    if not robot.has_levels:
        heard = [one for one in message.detections[:LARGEST_VIEW] if one.id in landmarks]
        near = [one for one in heard if one.near]
        robot.views[tuple(tuple(sorted({landmarks[one.id] for one in some})) for some in (heard, near))] += 1
    for level in levels:
        for side, rssi, packets in (
            (LEFT, level.left, level.left_packets),
            (RIGHT, level.right, level.right_packets),
        ):
            if packets and is_level(rssi) and level.id in landmarks:
                robot.has_levels = True
                row = LogRow(
                    name,
                    Packet(stamp, landmarks[level.id], rssi, side),
                    robot.means.until(stamp),
                    robot.means.measured,
                )
                yield from [row] * min(packets, _MOST_REPEATS)


def _add_observations(report: Any, request: Request) -> None:
    landmarks = report.landmarks.tolist()
    for observation in report.observations:
        with suppress(IndexError):  # a server would refuse it too
            view = sorted({landmarks[place] for place in observation.view.tolist()[:LARGEST_VIEW]})
            if all(0 < one <= LARGEST_LANDMARK for one in view):
                seen = Seen(tuple(view), observation.bumped, report.hearing in _BY_RADIO)
                request.seen[seen] += observation.times
