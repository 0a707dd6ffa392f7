"""Bringing a layout down to a budget."""

import heapq

from lc_core.errors import InputError
from lc_placement.cover import Cover
from lc_placement.floor import Point
from lc_placement.roadmap import Roadmap


def check_budget(budget: int, installed: int) -> None:
    if budget < installed:
        raise InputError(f"the budget is {budget}, but {installed} beacons are installed already")


def economise(cover: Cover, roadmap: Roadmap, movable: list[Point], budget: int) -> None:
    """Take out the beacons that cover least, but last those that are the only link between others."""
    numbers = {beacon: number for number, beacon in enumerate(movable)}
    # An entry is a least cost. Costs only rise, except that a beacon may stop being the only link
    # when a neighbour goes, and then it is queued again.
    queue = [(False, 0, number) for number in numbers.values()]
    while len(cover.beacons) > budget:
        entry = heapq.heappop(queue)
        number = entry[2]
        beacon = movable[number]
        if beacon not in cover.beacons:
            continue
        cost = roadmap.is_cut(beacon), cover.loss(beacon), number
        if cost > entry:
            heapq.heappush(queue, cost)
            continue
        for neighbour in roadmap.links[beacon]:
            if neighbour in numbers:
                heapq.heappush(queue, (False, 0, numbers[neighbour]))
        cover.remove(beacon)
        roadmap.remove(beacon)
