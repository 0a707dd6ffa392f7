"""Adding beacons that close a true complex's false holes and join its pieces."""

import numpy as np
from scipy.spatial import cKDTree

from lc_mapper.holes.bit_basis import BitBasis
from lc_mapper.holes.cycles import Cycle
from lc_placement.floor import Points
from lc_placement.pose_set import PoseSet
from lc_placement.spots import Spots
from lc_placement.true_complex import TrueComplex

# Spots tried for each hole, and as many more at each later attempt; each takes a test of the holes.
_TRIES = 40


def patches(truth: TrueComplex, spots: Spots, holes: list[Cycle], attempt: int) -> Points:
    """At most one new beacon for each hole: the one that lowers the number of holes most."""
    reach = truth.poses.footprint.range / spots.floor.resolution
    taken = cKDTree(truth.points)
    random = np.random.default_rng(attempt)
    closed, chosen = BitBasis(), []
    for cycle in holes:
        if not closed.add(truth.homology.cycle_class(cycle)):
            continue
        options = _options(truth.outline(cycle), spots, reach, random)
        options = options[taken.query(options)[0] > 0.5][: _TRIES * (1 + attempt)]
        effects = [_effect(truth, poses, cycle) for poses in truth.poses.hearing(options)]
        if effects:
            best = max(range(len(options)), key=lambda number: effects[number][0])
            score, filled = effects[best]
            if score[0] > 0 or (score[0] == 0 and attempt > 0):
                chosen.append(options[best])
                for mask in filled:
                    closed.add(mask)
    return np.unique(np.array(chosen).reshape(-1, 2), axis=0)


def _options(outline: Points, spots: Spots, reach: float, random: np.random.Generator) -> Points:
    """Spots in and around a polygon, in random order."""
    count = 3000 if spots.walls_only else 600
    inside = random.dirichlet(np.full(len(outline), 0.3), count) @ outline
    scatter = random.normal(size=(count, 2)) * reach * random.uniform(0, 0.3, (count, 1))
    return random.permutation(spots.among(inside + scatter, spots.movable))


def _effect(truth: TrueComplex, poses: PoseSet, cycle: Cycle) -> tuple[tuple[int, int, int], set[int]]:
    """The net number of holes that a beacon heard by these poses closes, and tie-breakers."""
    link, members = truth.growing.link(poses)
    groups, filled = truth.homology.cone(link, members)
    basis = BitBasis()
    net = sum(map(basis.add, filled)) - abs(len(groups) - 1)
    return (net, len(members.intersection(cycle)), len(members)), filled
