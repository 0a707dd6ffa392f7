"""Adding beacons that close a true complex's false holes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from lc_mapper.holes.bit_basis import BitBasis
from lc_mapper.holes.cycles import Cycle
from lc_placement.floor import Point, Points
from lc_placement.pose_set import PoseSet
from lc_placement.spots import Spots
from lc_placement.true_complex import TrueComplex

# Spots tried for each hole, and as many more at each later attempt; each takes a test of the holes.
_TRIES = 40
_ATTEMPTS = 8  # most rounds of patches; a patch may open another hole, so it might never end
# Points drawn around a hole, and those if only walls take beacons; many fall where no beacon may go.
_DRAWS, _DRAWS_FOR_WALLS = 600, 3000


class _Effect(NamedTuple):
    """What a new beacon would do."""

    score: tuple[int, int, int]  # the net number of holes closed; its neighbours on the cycle, and in all
    filled: set[int]  # the classes of the cycles that it fills


def close_holes(truth: TrueComplex, spots: Spots, progress: Callable[[str], None]) -> list[Point]:
    """The new beacons that left the fewest false holes. `truth` also keeps those that were tried later."""
    count, holes = len(truth.points), truth.false_holes()
    fewest, best = len(holes), truth.points
    for attempt in range(_ATTEMPTS):
        if not holes:
            break
        progress(f"closing {len(holes)} false holes")
        truth.update(np.vstack([truth.points, _patches(truth, spots, holes, attempt)]))
        holes = truth.false_holes()
        if len(holes) < fewest:
            fewest, best = len(holes), truth.points
    return [(x, y) for x, y in best[count:].tolist()]


def _patches(truth: TrueComplex, spots: Spots, holes: list[Cycle], attempt: int) -> Points:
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
        if not effects:
            continue
        best = max(range(len(options)), key=lambda number: effects[number].score)
        net = effects[best].score[0]
        if net > 0 or (net == 0 and attempt > 0):
            chosen.append(options[best])
            for mask in effects[best].filled:
                closed.add(mask)
    return np.unique(np.array(chosen).reshape(-1, 2), axis=0)


def _options(outline: Points, spots: Spots, reach: float, random: np.random.Generator) -> Points:
    """Spots in and around a polygon, in random order."""
    count = _DRAWS_FOR_WALLS if spots.walls_only else _DRAWS
    inside = random.dirichlet(np.full(len(outline), 0.3), count) @ outline
    scatter = random.normal(size=(count, 2)) * reach * random.uniform(0, 0.3, (count, 1))
    return random.permutation(spots.among(inside + scatter, spots.movable))


def _effect(truth: TrueComplex, poses: PoseSet, cycle: Cycle) -> _Effect:
    link, members = truth.growing.link(poses)
    groups, filled = truth.homology.cone(link, members)
    basis = BitBasis()
    net = sum(map(basis.add, filled)) - abs(len(groups) - 1)
    return _Effect((net, len(members.intersection(cycle)), len(members)), filled)
