"""Bringing a layout down to a budget."""

import heapq

from lc_placement.cover import Cover
from lc_placement.floor import Point
from lc_placement.roadmap import Roadmap


def economise(cover: Cover, roadmap: Roadmap, movable: list[Point], budget: int) -> None:
    """Take out the beacons that cover least, but last those that are the only link between others."""
    numbers = {beacon: number for number, beacon in enumerate(movable)}
    # An entry is a least cost. Costs only rise, except that a beacon may stop being the only link
    # when a neighbour goes, and then it is queued again.
    queue = [(False, 0, number) for number in numbers.values()]
    while len(cover.beacons) > budget:
        entry = heapq.heappop(queue)
        if (beacon := movable[entry[2]]) not in cover.beacons:
            continue
        if (cost := (roadmap.is_cut(beacon), cover.loss(beacon), entry[2])) > entry:
            heapq.heappush(queue, cost)
            continue
        for neighbour in roadmap.links[beacon]:
            if neighbour in numbers:
                heapq.heappush(queue, (False, 0, numbers[neighbour]))
        cover.remove(beacon)
        roadmap.remove(beacon)
