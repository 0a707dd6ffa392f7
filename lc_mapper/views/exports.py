"""A map in formats that other programs read."""

import csv
import json
from collections import defaultdict
from pathlib import Path

import networkx as nx

from lc_core.landmarks import Landmark
from lc_core.tables import as_text_cell
from lc_core.tables.writer import NOT_IN_XML
from lc_mapper.map.site_map import SiteMap
from lc_mapper.views.immersion import Layout
from lc_mapper.views.records import exported_id, landmark_records, shown_complex


def _write_json(path: Path, site: SiteMap, layout: Layout) -> None:
    simplices = [[exported_id(site, one) for one in view] for view in shown_complex(site).maximal_simplices()]
    path.write_text(
        json.dumps({"format": 1, "landmarks": landmark_records(site, layout), "simplices": simplices}) + "\n"
    )


def _write_graphml(path: Path, site: SiteMap, layout: Layout) -> None:
    graph = nx.Graph()
    for record in landmark_records(site, layout):
        graph.add_node(record.pop("id"), **record | {"name": NOT_IN_XML.sub(" ", record["name"])})
    for a, b in sorted(shown_complex(site).edges):
        graph.add_edge(exported_id(site, a), exported_id(site, b), observations=site.complex.edges[a, b])
    nx.write_graphml_xml(graph, path)


def _write_csv(path: Path, site: SiteMap, layout: Layout) -> None:
    neighbours: dict[Landmark, list[str]] = defaultdict(list)
    for a, b in sorted(shown_complex(site).edges):
        neighbours[a].append(exported_id(site, b))
        neighbours[b].append(exported_id(site, a))
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(
            file, ("id", "x", "y", "name", "observations", "neighbours"), lineterminator="\n"
        )
        writer.writeheader()
        for landmark, record in zip(layout, landmark_records(site, layout), strict=True):
            writer.writerow(
                record | {"name": as_text_cell(record["name"]), "neighbours": " ".join(neighbours[landmark])}
            )


# The writer for each file suffix.
WRITERS = {".json": _write_json, ".graphml": _write_graphml, ".csv": _write_csv}
