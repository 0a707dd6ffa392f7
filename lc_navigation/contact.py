"""Reading contact from what each kind of base publishes."""

import math
from dataclasses import dataclass
from typing import Any

from lc_sensing.settings import Settings, setting

# Imported only when chosen, so that no vendor's package is a dependency.
MESSAGE_TYPES = {
    "bool": "std_msgs/Bool",
    "turtlebot3": "turtlebot3_msgs/SensorState",
    "create3": "irobot_create_msgs/HazardDetectionVector",
    "kobuki": "kobuki_ros_interfaces/BumperEvent",
    "scan": "sensor_msgs/LaserScan",
    "range": "sensor_msgs/Range",
}
_TURTLEBOT3_FORWARD = 1
_CREATE3_HAZARDS = (1, 2, 3)  # bump, cliff and stall all call for backing off


@dataclass(frozen=True)
class ContactSettings(Settings):
    """Where contact comes from."""

    contact: str = setting("bool", "the kind of message", choices=tuple(MESSAGE_TYPES))
    contact_topic: str = setting("bumper", "its topic")
    contact_distance: float = setting(
        0.18, "metres from a scanner or ranger that count as contact", (0.01, 2)
    )
    contact_angle: float = setting(120.0, "the part of a scan that counts, whole angle in degrees", (1, 360))
    scan_front: float = setting(0.0, "the robot's front in the scanner's frame, in degrees", (-360, 360))


class ContactReader:
    def __init__(self, settings: ContactSettings) -> None:
        self._settings = settings
        self._pressed: set[int] = set()

    def touching(self, message: Any) -> bool:
        kind = self._settings.contact
        if kind == "turtlebot3":
            return bool(message.bumper & _TURTLEBOT3_FORWARD)
        if kind == "create3":
            return any(hazard.type in _CREATE3_HAZARDS for hazard in message.detections)
        if kind == "kobuki":  # an event tells of one of three switches
            (self._pressed.add if message.state else self._pressed.discard)(message.bumper)
            return bool(self._pressed)
        if kind == "range":
            return self._too_close(message.range, 0.0)
        return self._scan_touches(message) if kind == "scan" else bool(message.data)

    def _too_close(self, distance: float, nearest_valid: float) -> bool:
        # REP 117: -inf is too near to measure. Many scanners give 0 for no echo.
        valid = distance > 0 and distance >= nearest_valid
        return distance == -math.inf or (valid and distance <= self._settings.contact_distance)

    def _scan_touches(self, scan: Any) -> bool:
        first = scan.angle_min - math.radians(self._settings.scan_front)
        half = math.radians(self._settings.contact_angle) / 2
        return any(
            abs(math.remainder(first + number * scan.angle_increment, math.tau)) <= half
            for number, distance in enumerate(scan.ranges)
            if self._too_close(distance, scan.range_min)
        )
