"""What only wide or large floors bring out, shown on the smallest floors that do."""

import numpy as np
import pytest
from scipy.sparse import csgraph

from lc_placement import cell_graph
from lc_placement.certificate import certify
from lc_placement.floor import Floor
from lc_placement.optimiser import Optimiser, PlacementSettings
from lc_placement.pose_set import PoseSet
from lc_placement.roadmap import Roadmap
from lc_placement.walking import Walking
from lc_sensing.settings import Footprint
from support.sites import hall, two_rooms

NONE = np.zeros((0, 2))


def test_beacons_that_close_holes_in_open_floor_are_linked():
    floor = Floor(np.pad(np.ones((88, 148), bool), 1), 0.25, robot_radius=0.15)
    points = Optimiser(floor, Footprint(), floor.reachable, PlacementSettings()).place(NONE)
    certificate = certify(floor, Footprint(), floor.reachable, points)
    assert certificate.faults(0.992) == []


def test_squares_of_open_floor_keep_the_ways_and_their_lengths(monkeypatch):
    floor = two_rooms()

    def effort_through_the_door():
        graph = cell_graph.CellGraph(floor)
        start, end = (graph.nodes[int(y), int(x)] for x, y in floor.to_grid([(1, 1), (9, 1)]))
        return csgraph.dijkstra(graph.steps, False, start)[end], len(graph.cells)

    exact, cells = effort_through_the_door()
    monkeypatch.setattr(cell_graph, "_MOST_SINGLE_CELLS", 0)
    coarse, nodes = effort_through_the_door()
    assert coarse == pytest.approx(exact, rel=0.1)
    assert nodes < cells / 3


@pytest.mark.parametrize("share", [0, 0.3, 0.97, 1])
def test_a_set_of_poses_gives_back_its_numbers(share):
    ids = np.flatnonzero(np.random.default_rng(0).random(500) < share).astype(np.int32)
    assert PoseSet(ids).ids.tolist() == ids.tolist()


def test_the_local_search_finds_the_same_only_links_as_the_whole_graph():
    floor = hall(20, 20)
    points = [(x, y) for x, y in np.random.default_rng(0).integers(10, 190, (45, 2)).astype(float).tolist()]
    roadmap = Roadmap(floor, 3.0, Walking(floor), points)
    assert set(filter(roadmap.is_cut, points)) == roadmap.cut_beacons() != set()
