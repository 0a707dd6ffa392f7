import csv

from scipy.sparse import csgraph
from scipy.spatial import distance, procrustes
from scipy.stats import spearmanr

from lc_mapper.replay.log_reading import ReplaySettings
from lc_mapper.replay.mapping import replay
from lc_mapper.routes.graph import overlaps
from lc_mapper.views.places import site_layout
from lc_mapper.views.records import exported_id, shown_complex


def test_a_floor_round_an_atrium_keeps_its_shape(data):
    site = replay(data / "radio/mall/upstairs.csv.gz", ReplaySettings())
    rows = csv.DictReader((data / "radio/mall/upstairs_positions.csv").read_text().splitlines())
    truth = {row["id"]: (float(row["x"]), float(row["y"])) for row in rows}
    layout = site_layout(site)
    real = [truth[exported_id(site, one)] for one in layout]
    hops = csgraph.shortest_path(overlaps(shown_complex(site), list(layout)), unweighted=True)
    assert len(layout) > 240
    assert spearmanr(distance.squareform(hops), distance.pdist(real))[0] > 0.8
    assert procrustes(real, list(layout.values()))[2] < 0.15
