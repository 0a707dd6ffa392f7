"""The complex's holes, each with a short cycle and a verdict on what it is."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from lc_core.landmarks import Landmark
from lc_mapper.holes.cycles import short_cycles
from lc_mapper.holes.homology import Homology
from lc_mapper.map.site_map import SiteMap

# Observations of each landmark around a hole before it is judged; with fewer, no contact proves nothing.
_SURVEYED = 60
_SHORT_CYCLE = 5  # edges; a gap in sensing rarely makes a longer cycle, so a longer one may be an obstacle
# Triangles for each landmark from which beacons count as dense, so that open floor leaves no holes.
_DENSE = 10
# Share of a landmark's observations made in contact that shows an obstacle; low, since even there most ticks
# are free.
_CONTACT_SHARE = 0.01


class HoleKind(IntEnum):
    """The kinds of `landmark_complex_msgs/Hole`."""

    UNKNOWN = 0
    OBSTACLE = 1
    FALSE = 2


class Hole(NamedTuple):
    """A loop of landmarks that no triangles fill, and what it is taken to be."""

    cycle: tuple[Landmark, ...]
    kind: HoleKind


class Holes(NamedTuple):
    """The number of separate pieces of a complex, and its holes."""

    pieces: int  # the Betti number b0; b1 is the number of holes
    holes: list[Hole]


def find_holes(site: SiteMap) -> Holes:
    homology = Homology(site.complex)
    return Holes(
        homology.components, [Hole(cycle, classify(site, cycle)) for cycle in short_cycles(homology)]
    )


def classify(site: SiteMap, landmarks: Sequence[Landmark]) -> HoleKind:
    """Judge a hole by its landmarks' `near_obstacle` flags, and by what robots met around it.

    A hole that a survey has not closed is an obstacle if robots bumped into things all around it.
    """
    flags = [site.label(one).near_obstacle for one in landmarks]
    if flags.count(False) > len(flags) / 2:
        return HoleKind.FALSE
    long = len(landmarks) > _SHORT_CYCLE
    if long and flags.count(True) > len(flags) / 2:
        return HoleKind.OBSTACLE
    counts = site.complex.landmarks
    driven = site.passed or site.bumps  # a map from a walk with a laptop says nothing of contact
    if not driven or any(counts[one] < _SURVEYED * (1 if one in site.passed else 3) for one in landmarks):
        return HoleKind.UNKNOWN
    contact = sorted(site.bumps[one] / counts[one] for one in landmarks)
    # Among dense beacons, open floor would have been spanned by now, so any contact settles it.
    dense = len(site.complex.triangles) > _DENSE * len(counts)
    felt = contact[len(contact) // 2] >= _CONTACT_SHARE or (
        long and contact[-1 if dense else len(contact) // 4] > 0
    )
    return HoleKind.OBSTACLE if felt else HoleKind.FALSE
