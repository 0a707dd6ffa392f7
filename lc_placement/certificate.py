"""What a layout of beacons guarantees, and where it is weak."""

from dataclasses import dataclass
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.spatial import cKDTree

from lc_placement.floor import Floor, Mask, Points, cells_of, reading_order, values_at
from lc_placement.masks import rim_of
from lc_placement.poses import Poses
from lc_placement.roadmap import LINK_RANGE, Roadmap, length
from lc_placement.true_complex import TrueComplex
from lc_placement.walking import Walking
from lc_sensing.settings import Footprint

# Metres to spare beside the robot below which a needed passage is reported; a robot that steers by bumps may
# not get through.
_TIGHT = 0.06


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
    heard: NDArray[np.float32]  # the fewest beacons that each cell of the zone hears; NaN outside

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
    poses = Poses(floor, footprint, zone)
    coverage, after_one_loss, fewest = _check_coverage(poses, points)
    # Which cycle stands for a hole depends on the beacons' order, and the verdict must not.
    order = reading_order(points)
    betti, heard_in_order, holes = _check_complex(TrueComplex(floor, footprint, points[order], poses))
    landmarks = set(order[heard_in_order].tolist())
    del poses  # on a large floor, it and the graph of ways are the two largest things in memory
    groups, weak_links = _check_links(floor, footprint, points[sorted(landmarks)])
    heard = np.full(zone.shape, np.nan, np.float32)
    heard[zone] = fewest
    return Certificate(
        beacons=len(points),
        area=floor.area,
        coverage=coverage,
        coverage_after_one_loss=after_one_loss,
        betti=betti,
        islands=floor.islands()[1],
        false_holes=len(holes),
        linked_groups=groups,
        unheard=sorted(set(range(len(points))) - landmarks),
        blind_spots=_blind_spots(floor, heard == 0),
        weak_places=holes + weak_links,
        heard=heard,
    )


def near_obstacle(floor: Floor, footprint: Footprint, points: Points) -> list[bool]:
    """Whether each beacon is within half the range of an obstacle that a robot can drive around."""
    labels, count = floor.islands()
    if not count:
        return [False] * len(points)
    islands, cells = labels > 0, np.floor(points + 0.5)
    shores = cKDTree(cells_of(rim_of(islands)))
    near = values_at(islands, cells) | (shores.query(cells)[0] * floor.resolution <= footprint.range / 2)
    return list(near.tolist())


def place_at(floor: Floor, kind: str, point: Points, detail: str) -> Place:
    x, y = floor.to_metres(point).round(2).tolist()
    return Place(kind, x, y, detail)


def _blind_spots(floor: Floor, blind: Mask) -> list[Place]:
    labels = ndimage.label(blind, np.ones((3, 3)))[0][blind] - 1
    sizes = np.bincount(labels)
    centres = np.column_stack([np.bincount(labels, axis) / sizes for axis in np.nonzero(blind)[::-1]])
    return [
        place_at(floor, "blind spot", centres[label], f"{sizes[label] * floor.resolution**2:.3g} m2")
        for label in np.argsort(-sizes, kind="stable")
    ]


def _check_coverage(poses: Poses, points: Points) -> tuple[float, float, NDArray[np.int16]]:
    """The coverage, that after the worst loss of one beacon, and the fewest that each cell hears."""
    counts = poses.counts(points)
    covered = np.count_nonzero(counts)
    sole = max((np.count_nonzero(counts.take(one.ids) == 1) for one in poses.learnt.values()), default=0)
    fewest = counts.reshape(-1, poses.headings).min(axis=1)
    return covered / poses.count, (covered - sole) / poses.count, fewest


def _check_complex(truth: TrueComplex) -> tuple[tuple[int, int], list[int], list[Place]]:
    """The Betti numbers, the landmarks and the false holes."""
    floor = truth.poses.floor
    holes = [
        place_at(floor, "false hole", truth.outline(one).mean(axis=0), f"{len(one)} beacons round it")
        for one in truth.false_holes()
    ]
    return truth.homology.betti, truth.heard, holes


def _check_links(floor: Floor, footprint: Footprint, points: Points) -> tuple[int, list[Place]]:
    walking, beacons = Walking(floor), [(x, y) for x, y in points.tolist()]
    roadmap = Roadmap(floor, LINK_RANGE * footprint.range, walking, beacons)
    unlinked, tight = [], []
    joined = nx.utils.UnionFind()
    for (a, b), way in walking.passages(points) if beacons else ():
        spare = values_at(floor.clearance, way).astype(float) - floor.robot_radius
        middle_half = spare[len(way) // 4 : -len(way) // 4]  # the ends may be at beacons on walls
        needed = joined[a] != joined[b]  # passages come easiest first, so there is no easier way
        joined.union(a, b)
        if not roadmap.serves(beacons[a], beacons[b], length(way)):
            unlinked.append(place_at(floor, "no link", way[len(way) // 2], "robots go round, or must search"))
        elif needed and floor.robot_radius and middle_half.min(initial=1) < _TIGHT:
            tight.append(place_at(floor, "tight", way[spare.argmin()], f"{spare.min():.2f} m to spare"))
    cuts = [
        place_at(floor, "only link", np.array(beacon), "routes fail if this beacon dies")
        for beacon in sorted(roadmap.cut_beacons())
    ]
    return roadmap.groups(), unlinked + tight + cuts
