"""Where a layout of beacons leaves places hard to tell apart by radio."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, sparse
from scipy.sparse import csgraph

from lc_placement.certificate import Place, place_at
from lc_placement.floor import Floor, Mask, Points
from lc_placement.radio_places.demands import DEMANDS
from lc_placement.radio_places.separation import SPACING, Separation

DISTINCT = DEMANDS["commands"].separation
_WELL_HEARD = -85.0  # dBm from which a beacon counts as heard well; the detector's default present_rssi
_FEWEST_HEARD = 2  # beacons that a place must hear well; the level of one fits a whole circle of places
# Share of the floor that may be confusable; a robot crosses small patches by its commands alone.
_MOST_CONFUSABLE = 0.05
_UNMISTAKABLE = 9.99  # the separation of a place that has no other to be confused with, as on a tiny floor


@dataclass(frozen=True)
class RadioCertificate:
    beacons: int
    area: float  # of the reachable floor, in square metres
    coverage: float  # the share of places that hear enough beacons well
    distinct: float  # the share of places that are distinct
    median_separation: float
    confusable_places: list[Place]  # the largest first
    separations: NDArray[np.float64]  # for each cell of the zone, from the likest place; NaN outside
    least_separation: float = DISTINCT  # of a distinct place

    def faults(self, coverage: float) -> list[str]:
        """Why the layout is not certified. Empty if it is."""
        checks = {
            f"coverage is below {coverage:g}": self.coverage < coverage,
            f"{1 - self.distinct:.0%} of the floor is hard to tell from nearby places; add beacons": (
                1 - self.distinct > _MOST_CONFUSABLE
            ),
        }
        return [fault for fault, found in checks.items() if found]


def certify_places(floor: Floor, zone: Mask, beacons: Points, motion: str = "commands") -> RadioCertificate:
    """Check beacons, given as rows of grid x, grid y and metres of height."""
    separation, distinct = Separation(floor, zone), DEMANDS[motion].separation
    heard, squares = np.zeros(len(separation.places)), np.zeros(len(separation.pairs))
    for part in separation.contributions(beacons):
        heard[part.places] += part.levels >= _WELL_HEARD
        squares[part.pairs] += part.squares
    least = np.full(len(heard), _UNMISTAKABLE)
    np.minimum.at(least, separation.pairs, np.sqrt(squares)[:, None])
    return RadioCertificate(
        beacons=len(beacons),
        area=floor.area,
        coverage=float(np.mean(heard >= _FEWEST_HEARD)),
        distinct=float(np.mean(least >= distinct)),
        median_separation=float(np.median(least)),
        confusable_places=_patches(floor, separation, least, least < distinct),
        separations=_on_cells(least, separation.places, zone & floor.reachable),
        least_separation=distinct,
    )


def _on_cells(values: NDArray[np.float64], places: Points, inside: Mask) -> NDArray[np.float64]:
    """A grid with the value of the nearest place in each cell that is inside, and NaN in the others."""
    columns, rows = places.astype(int).T
    grid = np.full(inside.shape, np.nan)
    grid[rows, columns] = values
    nearest = ndimage.distance_transform_edt(np.isnan(grid), return_distances=False, return_indices=True)
    for row, line in enumerate(grid):  # at once, numpy would widen all indices to 64 bits
        line[inside[row]] = grid[nearest[0, row], nearest[1, row]][inside[row]]
    return grid


def _patches(floor: Floor, separation: Separation, least: NDArray[np.float64], weak: Mask) -> list[Place]:
    touching = separation.tree.query_pairs(1.5 * SPACING / floor.resolution, output_type="ndarray")
    touching = touching[weak[touching].all(axis=1)]
    graph = sparse.csr_matrix((np.ones(len(touching)), tuple(touching.T)), (len(least),) * 2)
    labels = csgraph.connected_components(graph, directed=False)[1]
    members = np.flatnonzero(weak)[np.argsort(labels[weak], kind="stable")]
    firsts = np.unique(labels[members], return_index=True)[1]
    patches = sorted(np.split(members, firsts)[1:], key=len, reverse=True)
    return [
        place_at(
            floor,
            "confusable",
            separation.places[patch[least[patch].argmin()]],
            f"about {len(patch) * SPACING**2:.1f} m2, separation {least[patch].min():.1f}",
        )
        for patch in patches
    ]
