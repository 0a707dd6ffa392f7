"""The report: one HTML page that needs no network. Its parts are in `page/`."""

import base64
import io
import json
import math
from collections.abc import Sequence
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from lc_mapper.drawing.immersion import Layout
from lc_mapper.drawing.places import found_floor, frame_of, site_layout
from lc_mapper.drawing.thinning import thinned
from lc_mapper.graph import Graph
from lc_mapper.holes import find_holes
from lc_mapper.records import exported_id, landmark_records
from lc_mapper.site_map import SiteMap
from lc_mapper.suspects import suspects
from lc_navigation.hearing.radio_places.atlas import CELL, FINE_CELL, HAZARD_STEPS
from lc_placement.beacons import Beacon
from lc_placement.floor import Floor, cells_of
from lc_sensing.landmarks import format_landmark
from lc_sensing.text_files import replacing
from lc_sim.trace import read_poses
from lc_sim.world import Pose

_PAGE = Path(__file__).with_name("page")
_MOST_TRIANGLES = 20_000
_MOST_POSES = 200_000


def write_report(path: Path, site: SiteMap, title: str, floor: dict[str, Any] | None = None) -> None:
    data = json.dumps({"title": title, "floor": floor, **_map_data(site)}, separators=(",", ":"))
    parts = {name: (_PAGE / f"report.{name}").read_text() for name in ("css", "html")}
    script = "\n".join((_PAGE / name).read_text() for name in ("canvas.js", "panels.js"))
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
        "picture": _as_picture(np.where(floor.free, 255, 120)),
        "resolution": floor.resolution,
        "origin": floor.origin,
        "corners": [reachable.min(axis=0).tolist(), reachable.max(axis=0).tolist()],
        "places": {format_landmark(beacon.id): [beacon.x, beacon.y] for beacon in beacons},
        "tracks": [[robot, np.round(poses[::stride], 2).tolist()] for robot, poses in tracks.items()],
        "stride": stride,
    }


def _as_picture(greys: NDArray[Any]) -> str:
    picture = io.BytesIO()
    Image.fromarray(greys.astype(np.uint8)).save(picture, "PNG")
    return "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()


def _learnt_data(site: SiteMap, layout: Layout) -> dict[str, Any] | None:
    """The floor that the robots have found, and where each last believed it was, in the layout's frame."""
    atlas = site.places.atlas
    if not (atlas and (frame := frame_of(atlas, layout))):
        return None
    corner, along, up = frame.of(np.array([0, FINE_CELL, 1j * FINE_CELL]) - CELL / 2 * (1 + 1j))
    beliefs, found = sorted(site.places.beliefs.items()), frame.of(np.append(found_floor(atlas), atlas.spots))
    return {
        "picture": _as_picture(255 - 70.0 * atlas.hazard / HAZARD_STEPS),
        "transform": [part for one in (along - corner, up - corner, corner) for part in (one.real, one.imag)],
        "corners": [[end(found.real), end(found.imag)] for end in (min, max)],
        "area": round(atlas.area),
        "robots": [[robot, *frame.of_belief(belief)] for robot, belief in beliefs],
    }


def _map_data(site: SiteMap) -> dict[str, Any]:
    graph, (pieces, holes) = Graph(site), find_holes(site)
    layout = site_layout(site)
    return {
        "observations": site.complex.observations,
        "size": site.complex.size,
        "pieces": pieces,
        "landmarks": landmark_records(site, layout),
        "learnt": _learnt_data(site, layout),
        # The planner's own costs as a sparse matrix, so the page finds the same routes.
        "starts": graph.weights.indptr.tolist(),
        "neighbours": graph.weights.indices.tolist(),
        "costs": graph.weights.data.round(3).tolist(),
        "triangles": [graph.numbers(one) for one in thinned(sorted(site.complex.triangles), _MOST_TRIANGLES)],
        "holes": [{"cycle": graph.numbers(hole.cycle), "kind": hole.kind.name.lower()} for hole in holes],
        "growth": [*site.growth, (site.complex.observations, *site.complex.size)],
        "suspects": [
            {
                "label": site.label(one).name or exported_id(site, one),
                "landmark": graph.index.get(one),
                "reason": reason,
            }
            for one, reason in suspects(site, graph).items()
        ],
    }
