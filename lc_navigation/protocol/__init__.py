"""All that a robot and the server say to each other, with ROS or without.

A robot sends `reports` and asks for `routes`. The server sends `orders`, and the `barriers` that people
have set. Every task and request ends with one of the `outcomes`. `ros` turns all of these into messages.
`lc_navigation.server_link` decides when a robot speaks, and `lc_mapper.fleet` when the server does.
"""

from lc_navigation.motion.step import MotionStep
from lc_navigation.protocol.barriers import Barriers, Zone
from lc_navigation.protocol.local_maps import LocalMap
from lc_navigation.protocol.orders import (
    MOST_OBSTACLES,
    Obstacle,
    Order,
    Reply,
    Task,
    TaskKind,
    check_tolerance,
    trip_to,
)
from lc_navigation.protocol.outcomes import CANCELED, COVERED, Code, Outcome, RequestError
from lc_navigation.protocol.reports import (
    MOST_KEYFRAMES,
    MOST_WAY_POINTS,
    Bearings,
    Belief,
    Driven,
    Dynamics,
    Envelope,
    Hearing,
    Keyframe,
    Leg,
    Observation,
    Power,
    Progress,
    Report,
    Touch,
    View,
    Visit,
)
from lc_navigation.protocol.robot_names import LONGEST_NAME, check_robot_name, full_name
from lc_navigation.protocol.routes import ANYWHERE, Route, RouteRequest, is_final

Sketch, Stride = LocalMap, MotionStep  # their released names


__all__ = [
    "ANYWHERE",
    "CANCELED",
    "COVERED",
    "LONGEST_NAME",
    "MOST_KEYFRAMES",
    "MOST_OBSTACLES",
    "MOST_WAY_POINTS",
    "Barriers",
    "Bearings",
    "Belief",
    "Code",
    "Driven",
    "Dynamics",
    "Envelope",
    "Hearing",
    "Keyframe",
    "Leg",
    "LocalMap",
    "Observation",
    "Obstacle",
    "Order",
    "Outcome",
    "Power",
    "Progress",
    "Reply",
    "Report",
    "RequestError",
    "Route",
    "RouteRequest",
    "Sketch",
    "Stride",
    "Task",
    "TaskKind",
    "Touch",
    "View",
    "Visit",
    "Zone",
    "check_robot_name",
    "check_tolerance",
    "full_name",
    "is_final",
    "trip_to",
]
