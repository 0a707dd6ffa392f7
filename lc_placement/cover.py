"""Covering poses with few beacons: greedy choice, then moves and removals."""

import heapq
from collections.abc import Callable, Iterable

import numpy as np

from lc_placement.floor import Points
from lc_placement.pose_set import PoseIds, PoseSet
from lc_placement.poses import Poses

Point = tuple[float, float]


class Cover:
    """A layout, with the number of beacons that each pose still lacks."""

    def __init__(self, poses: Poses, share: float, depth: int = 1) -> None:
        self.poses = poses
        self.beacons: dict[Point, None] = {}  # a set that keeps the order of arrival
        self._lacking = np.full(poses.count, depth, np.int16)
        self._hearing: dict[Point, PoseSet] = {}
        self.shortfall = poses.count * depth  # the sum of what poses lack
        self.allowance = int((1 - share) * poses.count + 1e-9)

    @property
    def points(self) -> Points:
        return np.array(list(self.beacons), float).reshape(-1, 2)

    def short_poses(self) -> PoseIds:
        return np.flatnonzero(self._lacking > 0).astype(np.int32)

    def learn(self, points: Points) -> list[Point]:
        """Work out, all at once, which poses hear these points. Other methods need that done."""
        keys = [(x, y) for x, y in points.tolist()]
        new = [key for key in dict.fromkeys(keys) if key not in self._hearing]
        self._hearing.update(zip(new, map(PoseSet, self.poses.hearing(np.array(new))), strict=True))
        return keys

    def forget_unused(self) -> None:
        self._hearing = {point: self._hearing[point] for point in self.beacons}

    def _gain(self, point: Point) -> int:
        return int(np.count_nonzero(self._lacking.take(self._hearing[point].ids) > 0))

    def loss(self, point: Point) -> int:
        return int(np.count_nonzero(self._lacking.take(self._hearing[point].ids) >= 0))

    def add(self, *points: Point) -> None:
        for point in points:
            self.shortfall -= self._gain(point)
            self._lacking[self._hearing[point].ids] -= 1
            self.beacons[point] = None

    def remove(self, point: Point) -> None:
        self.shortfall += self.loss(point)
        self._lacking[self._hearing[point].ids] += 1
        del self.beacons[point]

    def fill(self, candidates: Iterable[Point], most: int) -> None:
        """Add the candidate that gains most, until the share is reached or there are `most`."""
        queue = [(-self._gain(point), point) for point in set(candidates) - set(self.beacons)]
        heapq.heapify(queue)
        while queue and self.shortfall > self.allowance and len(self.beacons) < most:
            point = heapq.heappop(queue)[1]
            gain = self._gain(point)
            # Gains only fall, so one that still beats the stale runner-up is the best.
            if gain and queue and gain < -queue[0][0]:
                heapq.heappush(queue, (-gain, point))
            elif gain:
                self.add(point)

    def move(self, point: Point, options: Iterable[Point]) -> None:
        """Move a beacon to the option that covers most, if any does better."""
        self.remove(point)
        present = self._gain(point)
        gains = [(self._gain(option), option) for option in options if option not in self.beacons]
        gain, best = max(gains, default=(0, point))
        self.add(best if gain > present else point)

    def prune(self, removable: Iterable[Point], release: Callable[[Point], bool] = lambda _: True) -> None:
        """Remove the least useful beacons while the share holds, each only if `release` agrees."""
        queue = [(self.loss(point), point) for point in removable]
        heapq.heapify(queue)
        while queue and self.shortfall + queue[0][0] <= self.allowance:
            stale, point = heapq.heappop(queue)
            if (loss := self.loss(point)) > stale:
                heapq.heappush(queue, (loss, point))
            elif release(point):
                self.remove(point)
