"""The report: one HTML page that needs no network. Its parts are in `page/`."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from lc_core.files.text import replacing
from lc_core.landmarks import format_landmark
from lc_mapper.map.site_map import SiteMap
from lc_mapper.views.markings import marks_of
from lc_mapper.views.page_data import as_picture, map_data, marks_data
from lc_mapper.views.places import site_layout
from lc_placement.beacons import Beacon
from lc_placement.floor import Floor, cells_of
from lc_sim.trace import read_poses
from lc_sim.world import Pose

_PAGE = Path(__file__).with_name("page")  # the folder of the page's parts
# Poses of a trace in a report; a longer one is thinned, to keep the page to a few megabytes.
_MOST_POSES = 200_000


def write_report(path: Path, site: SiteMap, title: str, floor: dict[str, Any] | None = None) -> None:
    layout = site_layout(site)
    marks = marks_data(site, marks_of(site, layout))
    data = json.dumps(
        {"title": title, "floor": floor, "marks": marks, **map_data(site, layout)}, separators=(",", ":")
    )
    parts = {name: (_PAGE / f"report.{name}").read_text() for name in ("css", "html")}
    script = "\n".join((_PAGE / name).read_text() for name in ("viewport.js", "canvas.js", "panels.js"))
    # With no "<" in it, no name can end the script element that holds the data.
    page = Template(parts["html"]).substitute(
        style=parts["css"], script=script, data=data.replace("<", "\\u003c")
    )
    with replacing(path) as scratch:
        scratch.write_text(page, encoding="utf-8")


def floor_data(floor: Floor, beacons: Sequence[Beacon], trace: Path | None) -> dict[str, Any]:
    """The floor's picture, the beacons' places on it, and each robot's poses."""
    reachable = floor.to_metres(cells_of(floor.reachable))
    tracks: dict[str, list[Pose]] = {}
    for robot, pose in read_poses(trace) if trace else ():
        tracks.setdefault(robot, []).append(pose)
    stride = max(math.ceil(sum(map(len, tracks.values())) / _MOST_POSES), 1)
    return {
        "picture": as_picture(np.where(floor.free, 255, 120)),
        "resolution": floor.resolution,
        "origin": floor.origin,
        "corners": [reachable.min(axis=0).tolist(), reachable.max(axis=0).tolist()],
        "places": {format_landmark(beacon.id): [beacon.x, beacon.y] for beacon in beacons},
        "tracks": [[robot, np.round(poses[::stride], 2).tolist()] for robot, poses in tracks.items()],
        "stride": stride,
    }
