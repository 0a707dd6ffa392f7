"""What the demos with and without ROS share: the site, the trip to make, and the verdict."""

import argparse
import math
import time
from collections.abc import Mapping, Sequence
from itertools import product
from pathlib import Path

import numpy as np

from lc_cli.outputs import add_force, check_outputs, make_folder
from lc_cli.pictures.maps import draw_trip
from lc_cli.progress import say
from lc_cli.report import floor_data, write_report
from lc_cli.result import Result
from lc_core.errors import InputError
from lc_core.landmarks import Landmark, format_landmark
from lc_mapper.map.file import read_map
from lc_mapper.map.site_map import SiteMap
from lc_navigation.protocol import Code, Outcome, RequestError
from lc_placement.beacons import write_beacons
from lc_placement.floor_reader import read_floor
from lc_placement.planning import plan_beacons
from lc_placement.starting import plan_of, put_on_plan
from lc_sensing.settings import Footprint
from lc_sim.settings import FLAT_FLOOR, SENSORS, SensingSettings
from lc_sim.world import Pose

# Metres from the goal within which the demo's trip counts as arrived, as in the benchmarks.
_AT_THE_GOAL = 1.5


def add_demo_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--map", type=Path, default=FLAT_FLOOR, metavar="MAP.yaml", help="a floor instead of the built-in one"
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FOLDER", help="default: a new folder in demo_output/"
    )
    parser.add_argument(
        "--sensor", choices=SENSORS, default="measured", help="the sensor profile (default measured)"
    )
    parser.add_argument(
        "--plan", dest="from_plan", action="store_true", help="start from the floor plan, with no exploration"
    )
    parser.add_argument("--seed", type=int, default=0, help="the same seed gives the same run (default 0)")
    add_force(parser)


class DemoSite:
    """A floor with freshly planned beacons, and the folder for the demo's files."""

    def __init__(self, options: argparse.Namespace) -> None:
        if options.from_plan and options.sensor != "measured":
            raise InputError("--plan needs the levels of --sensor measured")
        self.from_plan: bool = options.from_plan
        self.map: Path = options.map.resolve()
        self.sensing = SensingSettings(options.sensor, options.seed)
        self.floor, self.footprint = read_floor(options.map), Footprint()
        self.folder: Path = options.output or Path("demo_output", time.strftime("%Y%m%d-%H%M%S"))
        self.database, self.beacon_list = self.folder / "map.db", self.folder / "beacons.csv"
        self.trace, self._picture = self.folder / "trace.csv", self.folder / "trip.png"
        self._report = make_folder(self.folder) / "report.html"
        check_outputs(
            options, self.beacon_list, self.trace, self._picture, self._report, the_map=self.database
        )
        say(f"Placing beacons on {options.map.name} ({self.floor.area:.0f} m2)")
        self.beacons = plan_beacons(self.floor, self.footprint, options.sensor)
        write_beacons(self.beacon_list, self.beacons)
        say(f"  {len(self.beacons)} beacons")

    def first_map(self) -> SiteMap:
        """The map that the robots start with."""
        site = SiteMap()
        if self.from_plan:
            say("Making the map from the plan")
            put_on_plan(site, plan_of(self.floor, self.beacons), self.beacons)
        return site

    def longest_trip(self, poses: Mapping[str, Pose]) -> tuple[str, Landmark]:
        """Of these robots and the mapped beacons, the two that an onlooker sees farthest apart."""
        site = read_map(self.database)
        atlas = site.places.atlas
        goals = [
            one
            for one in self.beacons
            if one.id in site.complex.landmarks and (atlas is None or atlas.spot_of(one.id) is not None)
        ]
        if not poses:
            raise RequestError(Code.UNKNOWN_ROBOT, "no robot is ready")
        if not goals:
            raise RequestError(Code.UNREACHABLE, "the robots have reached no beacon")
        robot, goal = max(
            product(poses, goals), key=lambda trip: math.dist(poses[trip[0]][:2], (trip[1].x, trip[1].y))
        )
        return robot, goal.id

    def verdict(self, outcome: Outcome, goal: Landmark, trip: Sequence[Pose]) -> Result:
        """Judge the trip by the simulator's true poses, not by what the robot says."""
        site = read_map(self.database)
        surveyed = {beacon.id: (beacon.x, beacon.y) for beacon in self.beacons}
        path, picture, report = np.array(trip)[:, :2], self._picture, self._report
        draw_trip(picture, self.floor, site, surveyed, path, goal)
        gap = float(np.linalg.norm(path[-1] - surveyed[goal]))
        in_sight = self.floor.sight.clear(*self.floor.to_grid(path[-1]), *self.floor.to_grid(surveyed[goal]))
        arrived = outcome.ok and gap <= _AT_THE_GOAL and in_sight
        driven = float(np.linalg.norm(np.diff(path, axis=0), axis=1).sum())
        if arrived:
            text = f"Arrived after {driven:.1f} m: {format_landmark(goal)} is in sight, {gap:.1f} m away."
        elif outcome.ok:
            hidden = "" if in_sight else ", behind a wall"
            text = (
                f"Did not arrive: the robot believes that it has, but the goal is {gap:.1f} m away{hidden}."
            )
        else:
            text = f"Did not arrive ({outcome.message}); the goal is {gap:.1f} m away."
        data = {
            "arrived": arrived,
            "message": text,
            "metres": driven,
            "metres_left": gap,
            "landmarks": len(site.complex.landmarks),
            "folder": str(self.folder),
        }
        write_report(report, site, "Demo", floor_data(self.floor, self.beacons, self.trace))
        return Result(
            data, f"{text}\nMap:     {self.database}\nPicture: {picture}\nReport:  {report}", arrived
        )
