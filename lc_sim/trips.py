"""Lists of trips to simulate."""

from pathlib import Path
from typing import NamedTuple

from lc_sensing.errors import InputError
from lc_sensing.landmarks import Landmark
from lc_sensing.tables import Row, read_table
from lc_sim.trace import pose_of
from lc_sim.world import Pose


class PlannedTrip(NamedTuple):
    robot: str
    pose: Pose
    goal: Landmark
    row: Row


def read_trips(path: Path) -> list[PlannedTrip]:
    trips: dict[str, PlannedTrip] = {}
    for row in read_table(path, ("robot", "x", "y", "theta", "goal")):
        robot = row.text("robot")
        if robot in trips:
            raise row.error(f"the robot {robot!r} already has a trip on line {trips[robot].row.line}")
        trips[robot] = PlannedTrip(robot, pose_of(row), row.landmark("goal"), row)
    if not trips:
        raise InputError(f"{path}: no trips under the header")
    return list(trips.values())
