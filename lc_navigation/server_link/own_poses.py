"""What a robot tells other tools of its pose, and the hints that it takes from them."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from lc_navigation.brain.pilot import Pilot
from lc_navigation.places.frames import Frame, map_frame
from lc_navigation.places.pose import PoseEstimate

Pose = tuple[float, float, float]  # x, y and heading

_SURE = 1.2  # metres of doubt up to which a pose is worth giving to another localiser
_SURE_HEADING = 0.6  # radians of doubt; a scan matcher recovers from that much
# Another localiser is lost if it is more than so many doubts away, and at least so many metres.
_DOUBTS, _APART = 3.0, 2.0
_DISAGREEMENT = 10.0  # seconds for which that must last, since it may be this one that lags


def mapped_pose(pilot: Pilot) -> PoseEstimate | None:
    """The robot's pose in the map's frame, with its covariance."""
    localiser, belief = pilot.robot.localiser, pilot.pose
    if not (belief and localiser and (pose := localiser.pose)):
        return None
    cos, sin = math.cos(turned := belief.heading - pose.heading), math.sin(turned)
    rotation = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    return PoseEstimate(pose.time, belief.place, belief.heading, rotation @ pose.covariance @ rotation.T)


def odometry_frame(pose: PoseEstimate, odometry: Pose) -> Frame:
    """From the odometry's frame to the map's, given one moment's pose in both (REP 105's map to odom)."""
    factor = cmath.rect(1, pose.heading - odometry[2])
    return Frame(factor, pose.place - factor * complex(*odometry[:2]))


def take_hint(pilot: Pilot, pose: Pose, variances: tuple[float, float]) -> bool:
    """Believe a person's pose in the map's frame, until the radio contradicts it. False if there is no map.

    `variances` are those of each coordinate and of the heading.
    """
    if not (localiser := pilot.robot.localiser):
        return False
    frame = map_frame(localiser.atlas).inverse
    pilot.restart_at(frame.of(complex(*pose[:2])), pose[2] + cmath.phase(frame.factor), variances)
    return True


class Seeding(NamedTuple):
    """When to give another localiser, such as AMCL, a pose: once at first, and then whenever it is lost."""

    given: bool = False
    agreed_at: float = -math.inf

    def step(self, now: float, own: PoseEstimate | None, other: complex | None) -> tuple["Seeding", bool]:
        """Return the next state, and whether to give the pose now."""
        if not own or own.doubt > _SURE or own.covariance[2, 2] > _SURE_HEADING**2:
            return self._replace(agreed_at=now), False
        if other is not None and abs(other - own.place) < max(_DOUBTS * own.doubt, _APART):
            return Seeding(True, now), False
        due = not self.given or now - self.agreed_at > _DISAGREEMENT
        return (Seeding(True, now), True) if due else (self, False)
