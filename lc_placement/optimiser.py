"""The default placement: cover the floor, link the beacons, then close the false holes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lc_core.settings import Settings, setting
from lc_placement.beacons import MOST_BEACONS
from lc_placement.bridges import Bridges
from lc_placement.budget import check_budget, economise
from lc_placement.cover import Cover
from lc_placement.floor import Floor, Mask, Point, Points, reading_order
from lc_placement.patches import close_holes
from lc_placement.pose_set import PoseIds
from lc_placement.poses import Poses
from lc_placement.radio_places.demands import DEMANDS
from lc_placement.roadmap import LINK_RANGE, Roadmap, length
from lc_placement.spots import Spots
from lc_placement.true_complex import TrueComplex
from lc_placement.walking import Walking
from lc_sensing.settings import Footprint

# Sampled places along one hearing range in the first cover; more are slower, and fewer leave more gaps to
# fill later.
_SAMPLES_PER_RANGE = 20
_FEWEST_SAMPLES = 500  # places in a sample; a floor that gives fewer is small enough to search in full
_MOVE_ROUNDS, _NUDGE_ROUNDS = 6, 3  # rounds in which every beacon may shift; further ones save hardly any
_MOVE_REACH = 2.5  # spacings of the candidates within which a beacon moves in one round; about twenty spots
# The eight directions, as steps in x and y, in which a beacon is tried a little way off.
_NUDGES = np.array([(dx, dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1) if dx or dy])
_REPAIR_ROUNDS = 8  # most rounds of linking and patching; each may undo the other, so it might never end
# Blind poses for which a round of topping up finds spots, and the most beacons that it adds; few, so that the
# next round aims at what is still blind.
_POSES_A_ROUND, _BEACONS_A_ROUND = 60, 10
# Beacons for each of which those two count once more; a round scans the floor, so a large floor needs larger
# rounds.
_BEACONS_PER_SCALE = 1000
_FUTILE_ROUNDS = 3  # rounds of topping up that gain nothing, after which the rest counts as out of reach
_BYPASS_POINTS = 40  # points along each link, around which a spare one is sought; more than there are spots


@dataclass(frozen=True)
class PlacementSettings(Settings):
    """What a layout must achieve."""

    coverage: float = setting(0.992, "share of poses that must hear a beacon", (0.01, 1))
    budget: int = setting(0, "most beacons, installed ones included; 0 means no limit", (0, MOST_BEACONS))
    walls_only: bool = setting(False, "put beacons only against walls and obstacles")
    redundant: bool = setting(False, "keep the coverage and the links if any one beacon dies")
    motion: str = setting(
        "commands",
        "what the robots know of their motion; with a gyro or odometry, real radio needs fewer beacons",
        choices=tuple(DEMANDS),
    )


class Optimiser:
    """Finds beacons to add to the installed ones. All points are in grid coordinates."""

    def __init__(
        self,
        floor: Floor,
        footprint: Footprint,
        zone: Mask,
        settings: PlacementSettings,
        progress: Callable[[str], None] = lambda _: None,
    ) -> None:
        self._floor, self._footprint, self._settings, self._progress = floor, footprint, settings, progress
        self._poses = Poses(floor, footprint, zone)
        stride = max(round(footprint.range / _SAMPLES_PER_RANGE / floor.resolution), 1)
        sample = Poses(floor, footprint, zone, stride=stride)
        self._sample = sample if stride > 1 and sample.mask.sum() > _FEWEST_SAMPLES else self._poses
        self._spots = Spots(floor, footprint, settings.walls_only)
        self._walking = Walking(floor)
        self._installed: set[Point] = set()

    def place(self, installed: Points, link_range: float = LINK_RANGE) -> Points:
        """`link_range` is the longest link, as a share of the sensor's range."""
        self._installed = {(x, y) for x, y in installed.tolist()}
        budget = self._settings.budget or MOST_BEACONS
        check_budget(budget, len(installed))
        cover = self._cover()
        roadmap = Roadmap(self._floor, link_range * self._footprint.range, self._walking, cover.beacons)
        self._link(cover, roadmap)
        if not self._settings.redundant:
            self._thin(cover, roadmap)
        self._add(cover, roadmap, self._top_up(cover.points))
        self._repair(cover, roadmap)
        economise(cover, roadmap, self._movable(cover), budget)
        added = np.array(self._movable(cover)).reshape(-1, 2)
        return added[reading_order(added)]

    def _new_cover(self, poses: Poses, points: Points) -> Cover:
        cover = Cover(poses, self._settings.coverage, depth=2 if self._settings.redundant else 1)
        cover.add(*cover.poses.learn(points))
        return cover

    def _movable(self, cover: Cover) -> list[Point]:
        return [beacon for beacon in cover.beacons if beacon not in self._installed]

    def _cover(self) -> Cover:
        self._progress("covering the floor")
        cover = self._new_cover(self._sample, np.array(sorted(self._installed)).reshape(-1, 2))
        candidates = cover.poses.learn(self._spots.candidates)
        cover.fill(candidates, MOST_BEACONS)
        for _ in range(_MOVE_ROUNDS):
            self._progress(f"moving {len(cover.beacons)} beacons")
            for beacon in self._movable(cover):
                near = self._spots.tree.query_ball_point(beacon, _MOVE_REACH * self._spots.spacing)
                cover.move(beacon, (candidates[number] for number in near))
            cover.prune(self._movable(cover))
        cover.forget_unused()
        if not self._footprint.all_round:
            self._nudge(cover)
        return cover

    def _nudge(self, cover: Cover) -> None:
        """Try the cells between the candidates, since a small shift changes what a narrow view sees."""
        steps = _NUDGES * max(self._spots.spacing // 2, 1)
        for _ in range(_NUDGE_ROUNDS):
            self._progress(f"nudging {len(cover.beacons)} beacons")
            for beacon in self._movable(cover):
                options = self._spots.among(beacon + steps, self._spots.movable)
                cover.move(beacon, cover.poses.learn(options))
            cover.prune(self._movable(cover))

    def _link(self, cover: Cover, roadmap: Roadmap) -> None:
        """Make every way between neighbouring beacons one that links follow."""
        self._progress(f"linking {len(cover.beacons)} beacons")
        bridges, beacons = Bridges(self._spots, roadmap), list(cover.beacons)
        for (a, b), way in self._walking.passages(cover.points) if beacons else ():
            if not roadmap.serves(beacons[a], beacons[b], length(way)):
                self._add(cover, roadmap, bridges.between(beacons[a], beacons[b], way))

    def _bypass(self, cover: Cover, roadmap: Roadmap) -> None:
        self._progress("adding spare links")
        bridges = Bridges(self._spots, roadmap)
        for beacon in list(cover.beacons):
            for a, b in roadmap.depending_on(beacon):
                way = np.vstack([np.linspace(*link, _BYPASS_POINTS) for link in ((a, beacon), (beacon, b))])
                self._add(cover, roadmap, bridges.between(a, b, way, without=beacon))

    def _thin(self, cover: Cover, roadmap: Roadmap) -> None:
        """Links cover poses too, so some of the first beacons are no longer needed."""

        def release(beacon: Point) -> bool:
            needed = any(roadmap.depending_on(beacon))
            if not needed:
                roadmap.remove(beacon)
            return not needed

        cover.prune(self._movable(cover), release)

    def _top_up(self, points: Points) -> list[Point]:
        """Reach the share on every pose, not only on the sample, with spots chosen for the rest."""
        cover = self._new_cover(self._poses, points)
        random = np.random.default_rng(0)
        futile, scale = 0, 1 + len(points) // _BEACONS_PER_SCALE
        while cover.shortfall > cover.allowance and futile < _FUTILE_ROUNDS:
            self._progress(f"covering the last {cover.shortfall - cover.allowance} poses")
            before = cover.shortfall
            poses = random.permutation(cover.short_poses())[: _POSES_A_ROUND * scale]
            options = self._spots_ahead(poses, any_cell=futile > 0)
            cover.fill(cover.poses.learn(options), len(cover.beacons) + _BEACONS_A_ROUND * scale)
            cover.forget_unused()
            # Once the candidates have failed, any cell stays an option.
            futile = futile + 1 if cover.shortfall == before else min(futile, 1)
        return list(cover.beacons)[len(points) :]

    def _spots_ahead(self, poses: PoseIds, any_cell: bool) -> Points:
        """The candidates nearest to some points in front of these poses, and perhaps those very cells."""
        reach = self._footprint.range / self._floor.resolution
        ahead = np.vstack([self._poses.ahead(poses, cells) for cells in (1, 2.5, reach / 5)])
        nearest = self._spots.candidates[self._spots.tree.query(ahead)[1]]
        return np.vstack([nearest, self._spots.among(ahead)]) if any_cell else nearest

    def _repair(self, cover: Cover, roadmap: Roadmap) -> None:
        """Link and patch in turn. A patch may be out of every link's reach, and a link may open a hole."""
        self._connect(cover, roadmap)
        truth = TrueComplex(self._floor, self._footprint, cover.points, self._poses)
        for turn in range(_REPAIR_ROUNDS):
            if added := close_holes(truth, self._spots, self._progress):
                self._add(cover, roadmap, added)
                self._connect(cover, roadmap)
            elif turn:
                break
            # The certificate takes beacons in this order, in which other cycles may stand for the holes.
            truth.update(cover.points[reading_order(cover.points)])

    def _connect(self, cover: Cover, roadmap: Roadmap) -> None:
        self._link(cover, roadmap)
        if self._settings.redundant:
            self._bypass(cover, roadmap)

    @staticmethod
    def _add(cover: Cover, roadmap: Roadmap, beacons: list[Point]) -> None:
        cover.add(*cover.poses.learn(np.array(beacons).reshape(-1, 2)))
        roadmap.add(*beacons)
