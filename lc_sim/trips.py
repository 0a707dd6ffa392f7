"""Lists of trips to simulate."""

from pathlib import Path
from typing import NamedTuple

from lc_core.tables import Row, TableKind, read_filled_table
from lc_sim.trace import pose_of
from lc_sim.world import Pose

# Each row has a robot, its starting pose and its goal.
_TRIPS = TableKind("a list of trips", ("robot", "x", "y", "theta", "goal"))


class PlannedTrip(NamedTuple):
    robot: str
    pose: Pose
    goal: str  # an id or a name
    row: Row


def read_trips(path: Path) -> list[PlannedTrip]:
    trips: dict[str, PlannedTrip] = {}
    for row in read_filled_table(path, _TRIPS, "trips"):
        robot = row.text("robot")
        if robot in trips:
            raise row.error(f"the robot {robot!r} already has a trip on line {trips[robot].row.line}")
        trips[robot] = PlannedTrip(robot, pose_of(row), row.text("goal"), row)
    return list(trips.values())
