"""A map in formats that other programs read."""

import csv
import json
import re
from collections import defaultdict
from pathlib import Path
from typing import Any

import networkx as nx

from lc_mapper.immersion import Layout, immerse
from lc_mapper.site_map import Label, SiteMap
from lc_sensing.landmarks import Landmark, format_landmark
from lc_sensing.tables import as_text_cell

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def landmark_records(site: SiteMap, layout: Layout) -> list[dict[str, Any]]:
    return [
        {
            "id": format_landmark(landmark),
            "x": round(x, 4),
            "y": round(y, 4),
            "name": site.labels.get(landmark, Label()).name,
            "observations": site.complex.landmarks[landmark],
        }
        for landmark, (x, y) in layout.items()
    ]


def contents(site: SiteMap) -> tuple[list[dict[str, Any]], list[list[int]]]:
    """The landmarks' records, and the maximal simplices as places among them."""
    layout = immerse(site.complex)
    place = {landmark: number for number, landmark in enumerate(layout)}
    return landmark_records(site, layout), [
        [place[one] for one in view] for view in site.complex.maximal_simplices()
    ]


def _write_json(path: Path, site: SiteMap, layout: Layout) -> None:
    simplices = [list(map(format_landmark, view)) for view in site.complex.maximal_simplices()]
    path.write_text(
        json.dumps({"format": 1, "landmarks": landmark_records(site, layout), "simplices": simplices}) + "\n"
    )


def _write_graphml(path: Path, site: SiteMap, layout: Layout) -> None:
    graph = nx.Graph()
    for record in landmark_records(site, layout):
        graph.add_node(record.pop("id"), **record | {"name": _NOT_IN_XML.sub(" ", record["name"])})
    for (a, b), count in sorted(site.complex.edges.items()):
        graph.add_edge(format_landmark(a), format_landmark(b), observations=count)
    nx.write_graphml_xml(graph, path)


def _write_csv(path: Path, site: SiteMap, layout: Layout) -> None:
    neighbours: dict[Landmark, list[str]] = defaultdict(list)
    for a, b in sorted(site.complex.edges):
        neighbours[a].append(format_landmark(b))
        neighbours[b].append(format_landmark(a))
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(
            file, ("id", "x", "y", "name", "observations", "neighbours"), lineterminator="\n"
        )
        writer.writeheader()
        for landmark, record in zip(layout, landmark_records(site, layout), strict=True):
            writer.writerow(
                record
                | {
                    "name": as_text_cell(record["name"]),
                    "neighbours": " ".join(neighbours[landmark]),
                }
            )


WRITERS = {".json": _write_json, ".graphml": _write_graphml, ".csv": _write_csv}
