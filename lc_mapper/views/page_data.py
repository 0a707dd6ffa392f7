"""A map as the plain data that the report and the live page draw."""

import base64
import io
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from lc_mapper.fleet.upkeep.robots import faulty_robots
from lc_mapper.fleet.upkeep.suspects import scale_warning, suspects
from lc_mapper.holes import find_holes
from lc_mapper.map.site_map import SiteMap
from lc_mapper.routes.graph import Graph
from lc_mapper.views.immersion import Layout
from lc_mapper.views.markings import Marks
from lc_mapper.views.occupancy import plan_greys
from lc_mapper.views.places import found_floor, frame_of, has_metres
from lc_mapper.views.records import exported_id, landmark_records
from lc_mapper.views.thinning import thinned
from lc_navigation.places.atlas import CELL, FINE_CELL, OCCUPANCY_STEPS
from lc_navigation.places.frames import map_frame

_MOST_TRIANGLES = 20_000  # triangles sent to a page; more make it large and slow, and show nothing new
# A point on the page is one in the map's frame if these three places, in metres, agree in both to 5 cm.
_PROBES, _SAME_PLACE = np.array([0, 10, 10j]), 0.05


def marks_data(site: SiteMap, marks: Marks) -> dict[str, Any]:
    keys = [key for key in marks.spots if key in site.spots]  # one may have been forgotten since
    spots = [[site.name_of(key), *marks.spots[key]] for key in keys]
    details = [
        {"dock": spot.dock, "home_of": spot.home_of, "beside": exported_id(site, site.landmark_at(key))}
        for key, spot in zip(keys, map(site.spots.__getitem__, keys), strict=True)
    ]
    return {
        "spots": spots,
        "details": details,
        "closed": [one._asdict() for one in marks.closed],
        "obstacles": marks.obstacles,
    }


def as_picture(greys: NDArray[Any]) -> str:
    picture = io.BytesIO()
    Image.fromarray(greys.astype(np.uint8)).save(picture, "PNG")
    return "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()


def _learnt_data(site: SiteMap, layout: Layout) -> dict[str, Any] | None:
    """The floor that the robots have found, and where each last believed it was, in the layout's frame."""
    atlas = site.places.atlas
    if not (atlas and (frame := frame_of(atlas, layout))):
        return None
    corner, along, up = frame.of(np.array([0, FINE_CELL, 1j * FINE_CELL]) - CELL / 2 * (1 + 1j))
    greys = 255 - 70.0 * atlas.occupancy / OCCUPANCY_STEPS
    if plan := site.places.plan:
        corner, along, up = plan.frame.of(np.array([0, 1, 1j]) - (0.5 + 0.5j))
        greys = plan_greys(plan)
    beliefs, found = sorted(site.places.beliefs.items()), frame.of(np.append(found_floor(atlas), atlas.spots))
    return {
        "picture": as_picture(greys),
        "planned": bool(plan),
        "metres": has_metres(site),
        "pointable": bool(np.allclose(frame.of(_PROBES), map_frame(atlas).of(_PROBES), atol=_SAME_PLACE)),
        "transform": [part for one in (along - corner, up - corner, corner) for part in (one.real, one.imag)],
        "corners": [[end(found.real), end(found.imag)] for end in (min, max)],
        "area": round(atlas.area),
        "robots": [[robot, *frame.of_belief(belief)] for robot, belief in beliefs],
    }


def map_data(site: SiteMap, layout: Layout) -> dict[str, Any]:
    """Return the map as data for JSON. Landmarks that the layout lacks get no coordinates."""
    graph, (pieces, holes) = Graph(site), find_holes(site)
    records = landmark_records(site, {one: layout.get(one, (0.0, 0.0)) for one in graph.landmarks})
    for landmark, record in zip(graph.landmarks, records, strict=True):
        record.update({} if landmark in layout else {"x": None, "y": None})
    return {
        "observations": site.complex.observations,
        "size": site.complex.size,
        "pieces": pieces,
        "landmarks": records,
        "learnt": _learnt_data(site, layout),
        # The planner's own costs as a sparse matrix, so the page finds the same routes.
        "starts": graph.weights.indptr.tolist(),
        "neighbours": graph.weights.indices.tolist(),
        "costs": graph.weights.data.round(3).tolist(),
        "triangles": [graph.numbers(one) for one in thinned(sorted(site.complex.triangles), _MOST_TRIANGLES)],
        "holes": [{"cycle": graph.numbers(hole.cycle), "kind": hole.kind.name.lower()} for hole in holes],
        "growth": [*site.growth, (site.complex.observations, *site.complex.size)],
        "suspects": _suspects_data(site, graph),
    }


def _suspects_data(site: SiteMap, graph: Graph) -> list[dict[str, Any]]:
    rows: list[tuple[str, int | None, str]] = [
        (site.label(one).name or exported_id(site, one), graph.index.get(one), reason)
        for one, reason in suspects(site, graph).items()
    ]
    rows += [(robot or "the robot", None, fault) for robot, fault in faulty_robots(site).items()]
    if warning := scale_warning(site):
        rows.append(("the plan", None, warning))
    return [{"label": label, "landmark": landmark, "reason": reason} for label, landmark, reason in rows]
