"""Covering poses with few beacons: greedy choice, then moves and removals."""

import heapq
from collections.abc import Callable, Iterable

import numpy as np

from lc_placement.floor import Point, Points
from lc_placement.pose_set import PoseIds
from lc_placement.poses import Poses


class Cover:
    """A layout, with the number of beacons that each pose still lacks.

    It takes only points that `poses` has learnt.
    """

    def __init__(self, poses: Poses, share: float, depth: int = 1) -> None:
        self.poses = poses
        self.beacons: dict[Point, None] = {}  # a set that keeps the order of arrival
        self._lacking = np.full(poses.count, depth, np.int16)
        self._short = np.ones(poses.count, bool)  # whether a pose lacks any; gains read only this
        self.shortfall = poses.count * depth  # the sum of what poses lack
        self.allowance = int((1 - share) * poses.count + 1e-9)

    @property
    def points(self) -> Points:
        return np.array(list(self.beacons), float).reshape(-1, 2)

    def short_poses(self) -> PoseIds:
        return np.flatnonzero(self._short).astype(np.int32)

    def forget_unused(self) -> None:
        self.poses.learnt = {point: self.poses.learnt[point] for point in self.beacons}

    def _gain(self, point: Point) -> int:
        return int(np.count_nonzero(self._short.take(self.poses.learnt[point].ids)))

    def loss(self, point: Point) -> int:
        return int(np.count_nonzero(self._lacking.take(self.poses.learnt[point].ids) >= 0))

    def add(self, *points: Point) -> None:
        for point in points:
            self._change(point, -1)
            self.beacons[point] = None

    def remove(self, point: Point) -> None:
        self._change(point, +1)
        del self.beacons[point]

    def _change(self, point: Point, lack: int) -> None:
        ids = self.poses.learnt[point].ids
        before = self._lacking.take(ids)
        after = before + np.int16(lack)
        self.shortfall += lack * int(np.count_nonzero(np.maximum(before, after) > 0))
        self._lacking[ids], self._short[ids] = after, after > 0

    def fill(self, candidates: Iterable[Point], most: int) -> None:
        """Add the candidate that gains most, until the share is reached or there are `most`."""
        points = sorted(point for point in dict.fromkeys(candidates) if point not in self.beacons)
        # An entry holds both gain and number, since a long queue sorts integers much faster than tuples.
        size = len(points)
        queue = [number - size * self._gain(point) for number, point in enumerate(points)]
        heapq.heapify(queue)
        while queue and self.shortfall > self.allowance and len(self.beacons) < most:
            number = heapq.heappop(queue) % size
            gain = self._gain(points[number])
            # Gains only fall, so one that still beats the stale runner-up is the best.
            if gain and queue and gain < -(queue[0] // size):
                heapq.heappush(queue, number - size * gain)
            elif gain:
                self.add(points[number])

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
