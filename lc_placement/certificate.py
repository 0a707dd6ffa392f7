"""What a layout of beacons guarantees, and where it is weak."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from lc_placement.floor import Floor, Mask, Points, values_at
from lc_placement.poses import Poses
from lc_placement.roadmap import LINK_RANGE, Roadmap, length
from lc_placement.true_complex import TrueComplex
from lc_placement.walking import Walking
from lc_sensing.settings import Footprint

_TIGHT = 0.06  # metres to spare beside the robot


class Place(NamedTuple):
    """A finding at x, y metres in the map's frame."""

    kind: str
    x: float
    y: float
    detail: str


@dataclass(frozen=True)
class Certificate:
    beacons: int
    area: float  # of the reachable floor, in square metres
    coverage: float
    coverage_after_one_loss: float
    betti: tuple[int, int]
    islands: int
    false_holes: int
    linked_groups: int  # sets of beacons between which a robot can drive from link to link
    unheard: list[int]  # beacons that no reachable pose hears, by place in the list
    blind_spots: list[Place]  # the largest first
    weak_places: list[Place]
    heard: NDArray[np.float64]  # the fewest beacons that each cell of the zone hears; NaN outside

    def faults(self, coverage: float, redundant: bool = False) -> list[str]:
        """Why the layout is not certified. Empty if it is."""
        cuts = sum(place.kind == "only link" for place in self.weak_places)
        checks = {
            f"coverage is below {coverage:g}": self.coverage < coverage,
            f"the complex is in {self.betti[0]} pieces": self.betti[0] != 1,
            f"{self.false_holes} holes have no obstacle in them": self.false_holes > 0,
            f"drivable links leave the beacons in {self.linked_groups} groups": self.linked_groups > 1,
            f"one dead beacon can take coverage below {coverage:g}": redundant
            and self.coverage_after_one_loss < coverage,
            f"{cuts} beacons are the only link between others": redundant and cuts > 0,
        }
        return [fault for fault, found in checks.items() if found]


def certify(floor: Floor, footprint: Footprint, zone: Mask, points: Points) -> Certificate:
    """Check beacons at these grid coordinates against every pose."""
    poses, truth = Poses(floor, footprint, zone), TrueComplex(floor, footprint, points)
    counts = poses.counts(points)
    sole = max((np.count_nonzero(counts[hearing] == 1) for hearing in poses.hearing(points)), default=0)
    heard = np.full(zone.shape, np.nan)
    heard[zone] = counts.reshape(-1, poses.headings).min(axis=1)
    holes = truth.false_holes()
    weak = [
        place_at(floor, "false hole", truth.outline(one).mean(axis=0), f"{len(one)} beacons round it")
        for one in holes
    ]
    groups, weak_links = _check_links(floor, footprint, points[sorted(truth.complex.landmarks)])
    return Certificate(
        beacons=len(points),
        area=floor.area,
        coverage=np.count_nonzero(counts) / poses.count,
        coverage_after_one_loss=(np.count_nonzero(counts) - sole) / poses.count,
        betti=truth.homology.betti,
        islands=floor.islands()[1],
        false_holes=len(holes),
        linked_groups=groups,
        unheard=sorted(set(range(len(points))) - truth.complex.landmarks.keys()),
        blind_spots=_blind_spots(floor, heard == 0),
        weak_places=weak + weak_links,
        heard=heard,
    )


def near_obstacle(floor: Floor, footprint: Footprint, points: Points) -> list[bool]:
    """Whether each beacon is within half the range of an obstacle that a robot can drive around."""
    labels, count = floor.islands()
    if not count:
        return [False] * len(points)
    near = ndimage.distance_transform_edt(labels == 0) * floor.resolution <= footprint.range / 2
    return list(values_at(near, points).tolist())


def place_at(floor: Floor, kind: str, point: Points, detail: str) -> Place:
    x, y = floor.to_metres(point).round(2).tolist()
    return Place(kind, x, y, detail)


def _blind_spots(floor: Floor, blind: Mask) -> list[Place]:
    labels, count = ndimage.label(blind, np.ones((3, 3)))
    sizes = Counter(labels[blind].tolist())
    centres = ndimage.center_of_mass(blind, labels, range(1, count + 1)) if count else []
    return [
        place_at(
            floor, "blind spot", np.array(centres[label - 1][::-1]), f"{size * floor.resolution**2:.3g} m2"
        )
        for label, size in sizes.most_common()
    ]


def _check_links(floor: Floor, footprint: Footprint, points: Points) -> tuple[int, list[Place]]:
    walking, beacons = Walking(floor), [(x, y) for x, y in points.tolist()]
    roadmap = Roadmap(floor, LINK_RANGE * footprint.range, walking, beacons)
    unlinked, tight = [], []
    joined = nx.utils.UnionFind()
    for (a, b), way in walking.passages(points) if beacons else ():
        spare = values_at(floor.clearance, way).astype(float) - floor.robot_radius
        needed = joined[a] != joined[b]  # passages come easiest first, so there is no easier way
        joined.union(a, b)
        if not roadmap.serves(beacons[a], beacons[b], length(way)):
            unlinked.append(place_at(floor, "no link", way[len(way) // 2], "robots go round, or must search"))
        elif needed and floor.robot_radius and spare[len(way) // 4 : -len(way) // 4].min(initial=1) < _TIGHT:
            tight.append(place_at(floor, "tight", way[spare.argmin()], f"{spare.min():.2f} m to spare"))
    cuts = [
        place_at(floor, "only link", np.array(beacon), "routes fail if this beacon dies")
        for beacon in sorted(roadmap.cut_beacons())
    ]
    return roadmap.groups(), unlinked + tight + cuts
