"""Where robots can drive, from where they drove and where they bumped."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from lc_mapper.charting.drives import Drives
from lc_mapper.charting.layout import Layout, trust_of
from lc_navigation.contact.cliffs import KEEP_OFF, SENSOR_AHEAD
from lc_navigation.places.atlas import CELL, FINE, FINE_CELL, Indices, Points, Values
from lc_navigation.safety.governor import BLIND_REVERSE

# Metres from where a robot's centre stopped to the cell marked as blocked; about one cell.
_CONTACT_AHEAD = 0.15
_HOP = 0.85  # metres between two contacts in a row up to which a wall is taken to join them
_HOP_MARKS = np.array([0.2, 0.4, 0.6, 0.8])  # shares of a hop at which that wall is marked
_HOP_WEIGHT = 0.35  # of each such mark, against 1 for a contact, since a hop may have stepped over a gap
_SHARP_BLUR = 0.085  # metres of blur on passes and contacts; about the layout's local error
# Metres of blur that decides what counts as beside a wall or a pass; more would close up doors.
_BROAD_BLUR = 0.25
# Weight of one pass through a cell, against 1 for a contact; low, since passes along a wall blur into it.
_PASS_WEIGHT = 0.35
# Weight of passes nearby, which vouch for a gap between them unless something was touched there.
_GAP_WEIGHT = 0.15
# Contacts that every cell is assumed to have, so that one with no passes is closed; tiny, so that one pass
# opens it.
_PRIOR_CONTACTS = 0.004
_SMALLEST_PART = 1.2  # m² of driven floor between walls; less is a drive that the layout has put behind one
_UNTRIED_REACH = 2.0  # metres from the driven floor within which more is presumed, if no wall is between
_UNTRIED_ODDS = 0.4  # of contact on such floor; a way leads over it if that saves about half
# Metres around a wall through which that presumption does not pass, so that gaps are closed.
_FENCE_WIDTH = 0.3
_TOUCHED = 0.06  # blurred contacts from which a cell counts as part of a wall
_BESIDE = 0.015  # broadly blurred contacts at which nearby passes vouch 1/e as much for a gap
# Extra cost of a metre right beside a wall, where open floor is 1; keeps ways in the middle.
_MARGIN_COST = 10.0
# The same for a wider berth, and its metres: about a robot's doubt, by which it would cut a corner.
_BERTH_COST, _BERTH = 80.0, 0.55
# Factor on the squared odds of contact in a metre's cost, so that a likely wall outweighs a long detour.
_WALL_COST = 6.0
# Keyframes within which passes of a place count as one visit, since they share their radio errors.
_VISIT_KEYFRAMES = 24
# Visits to a cell of the radio grid, on average around it, after which it needs no more; fewer leave too much
# of each visit's own error.
_ENOUGH_VISITS = 2.5
_MEASURED_VISIT = 2.0  # visits that one counts as if a sensor measured its motion, since it is placed better
_VISIT_BLUR = 0.5  # metres over which visits are averaged, so that a robot need not cross every single cell
_FRONTIER_NEED = 3.0  # the need of untried floor that no wall bounds; above 1, since more may lie behind it
_OPEN_ENDED = 1.9  # metres from every pass at which untried floor is taken to have no bound
_TRIED = 0.5  # metres from a pass within which floor is not worth a try of its own
_CLIFF_COST = 40.0  # extra cost of a metre near a drop, so that a way leads there only if there is no other
_MISFIT_KEYFRAMES = 5  # over which the radio's misfit is averaged, since one keyframe's is noisy


class Ways(NamedTuple):
    """Grids that say where robots can drive, and where they should drive more."""

    occupancy: Values  # on the driving grid, from 0 to 1
    cost: Values  # on the driving grid: what a metre costs, where open floor is 1
    need: Values  # on the radio grid; 1 for an open place with no visits
    cliffs: Points
    driven: NDArray[np.bool_]  # on the driving grid: where robots have been, and not just presumed floor
    hemming: Values  # on the driving grid: the occupancy around each cell
    felt: NDArray[np.bool_]  # on the driving grid: what robots have touched, and not just never entered

    @property
    def passing_cost(self) -> Values:
        """The cost for robots on their way, which give walls a wider berth than one that stops."""
        return self.cost + _BERTH_COST * _off_the_middle(self.occupancy)

    def nearness_of_walls(self, places: Points) -> Values:
        """From 1 for a place at a wall, or beyond the driven floor, to 0 for one out in the open."""
        return np.asarray(np.minimum(3 * self.hemming.take(_cells(places, self.cost.shape, FINE)), 1))


def find_ways(drives: Drives, layout: Layout, shape: tuple[int, int]) -> Ways:
    """Work out the ways from all steps and contacts. `shape` is that of the radio grid."""
    passes, contacts, trust = traces_of(drives, layout, shape)
    touched, felt = blurred(contacts, _SHARP_BLUR), blurred(contacts, _BROAD_BLUR)
    clear = np.exp(-felt / _BESIDE)
    free = _PASS_WEIGHT * (blurred(passes, _SHARP_BLUR) + _GAP_WEIGHT * blurred(passes, _BROAD_BLUR) * clear)
    walls = (touched > _TOUCHED) & (touched > free / 2)
    driven = free > touched + _PRIOR_CONTACTS
    untried = _untried(driven, touched > _TOUCHED)
    odds = (touched + _PRIOR_CONTACTS) / (free + untried * _PRIOR_CONTACTS / _UNTRIED_ODDS + 1e-9)
    occupancy = odds / (1 + odds)
    hemming = blurred(occupancy, _BROAD_BLUR * 0.9)
    cost = 1 + _MARGIN_COST * hemming**2 + _WALL_COST * odds**2
    away = ndimage.distance_transform_edt(passes == 0) * FINE_CELL
    frontier = _frontier_need(untried & (occupancy < 0.5) & (away > _TRIED), away)
    need = np.maximum(need_of_visits(drives, layout, trust, coarse(occupancy) < 0.4), coarse(frontier))
    return with_cliffs(
        Ways(occupancy, cost, need, np.zeros(0, complex), driven, hemming, walls), drives, layout
    )


def traces_of(drives: Drives, layout: Layout, shape: tuple[int, int]) -> tuple[Values, Values, Values]:
    """The passes and the contacts on the driving grid, and how far each step is trusted."""
    fine = FINE * shape[0], FINE * shape[1]
    places, forward = layout.steps.places, np.exp(1j * layout.steps.headings)
    misfits = ndimage.uniform_filter1d(layout.misfits, _MISFIT_KEYFRAMES)
    trust = trust_of(misfits)[drives.owners]
    # Two points of each step, since one may be longer than a cell.
    along = np.concatenate([places - share * drives.advances * forward for share in (0.25, 0.75)])
    passes = _summed(along, np.tile(trust * np.maximum(drives.advances, 0) / 2 / FINE_CELL, 2), fine, FINE)
    contacts = _summed(*_contact_marks(drives, places, forward, trust), fine, FINE)

    return passes, contacts, trust


def with_cliffs(ways: Ways, drives: Drives, layout: Layout) -> Ways:
    # The step that met a drop ends after backing off from it.
    ahead = (SENSOR_AHEAD + BLIND_REVERSE) * np.exp(1j * layout.steps.headings)
    if not len(cliffs := (layout.steps.places + ahead)[drives.at_cliff]):
        return ways
    rows, columns = ways.cost.shape
    away = (
        ndimage.distance_transform_edt(_summed(cliffs, np.ones(len(cliffs)), (rows, columns), FINE) == 0)
        * FINE_CELL
    )
    return ways._replace(
        cost=ways.cost + _CLIFF_COST * np.clip(2 - 2 * away / (KEEP_OFF + _BROAD_BLUR), 0, 1),
        need=ways.need * (coarse(away) > KEEP_OFF + _BROAD_BLUR),
        cliffs=cliffs,
    )


def _off_the_middle(occupancy: Values) -> Values:
    """How much nearer to walls each cell is than the roomiest one around it. A corridor's middle has 0."""
    nearness = blurred(occupancy, _BERTH) ** 2
    return np.asarray(nearness - ndimage.minimum_filter(nearness, 2 * round(_BERTH / FINE_CELL) + 1))


def _untried(driven: NDArray[np.bool_], walls: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The floor that is presumed: what can be reached from the driven floor without squeezing past a wall."""
    roomy = ndimage.distance_transform_edt(~walls) * FINE_CELL >= _FENCE_WIDTH if walls.any() else ~walls
    parts, _ = ndimage.label(driven & ~walls)
    sizes = np.bincount(parts.ravel())[parts] * (parts > 0)
    large = (parts > 0) & (sizes >= min(_SMALLEST_PART / FINE_CELL**2, sizes.max()))
    beside = ndimage.binary_dilation(large, iterations=2, mask=~walls)
    reached = ndimage.binary_dilation(
        beside & roomy, iterations=round(_UNTRIED_REACH / FINE_CELL), mask=roomy
    )
    return np.asarray(ndimage.binary_dilation(reached, iterations=2, mask=~walls))


def _frontier_need(untried: NDArray[np.bool_], away: Values) -> Values:
    """Untried floor needs driving, and much more so if it reaches as far as floor is presumed at all."""
    parts, _ = ndimage.label(untried)
    open_ended = np.bincount(parts.ravel(), (untried & (away > _OPEN_ENDED)).ravel()) > 0
    return np.asarray(untried * np.where(open_ended, _FRONTIER_NEED, 1.0)[parts])


def _contact_marks(drives: Drives, places: Points, forward: Points, trust: Values) -> tuple[Points, Values]:
    """Points just inside whatever was touched, with their weights."""
    steps = np.flatnonzero(drives.bumped)
    driven = np.cumsum(np.maximum(drives.advances, 0))[steps]
    tracks = drives.tracks[drives.owners]
    hops, inward = np.diff(places[steps]), forward[steps]
    joined = (abs(hops) > FINE_CELL) & (np.diff(driven) < _HOP) & (np.diff(tracks[steps]) == 0)
    # A robot that hops along a wall meets it at a slant, so the hop tells better where the wall lies.
    normals = 1j * hops / (abs(hops) + 1e-9)
    normals *= np.sign((inward[1:] * normals.conj()).real)
    inward[1:][joined] = (normals + inward[1:] / 3)[joined] / abs(normals + inward[1:] / 3)[joined]
    between = (places[steps[:-1]] + _CONTACT_AHEAD * normals)[joined, None] + np.outer(
        hops[joined], _HOP_MARKS
    )
    # Pushing at one thing again and again is one contact.
    stops = np.cumsum(np.diff(driven, prepend=0) > FINE_CELL / 2)
    weights = trust[steps] * np.bincount(stops)[stops] ** -0.5
    return (
        np.r_[places[steps] + _CONTACT_AHEAD * inward, between.ravel()],
        np.r_[weights, np.repeat(_HOP_WEIGHT * trust[steps[1:]][joined], len(_HOP_MARKS))],
    )


def need_of_visits(drives: Drives, layout: Layout, trust: Values, open_: NDArray[np.bool_]) -> Values:
    """An open place needs driving until enough visits fit."""
    cells = _cells(layout.steps.places, open_.shape, 1)
    _, firsts = np.unique(drives.owners // _VISIT_KEYFRAMES * open_.size + cells, return_index=True)
    worth = np.array([_MEASURED_VISIT if base.source else 1.0 for base in drives.bases])[drives.base_of]
    visits = np.bincount(cells[firsts], (trust * worth[drives.owners])[firsts], open_.size).reshape(
        open_.shape
    )
    around = blurred(np.stack([visits * open_, open_ * 1.0]), _VISIT_BLUR, CELL)
    return np.asarray(np.clip(1 - around[0] / (around[1] + 1e-9) / _ENOUGH_VISITS, 0, 1) * open_)


def _cells(places: Points, shape: tuple[int, ...], each: int) -> Indices:
    """Return the places' indices in a flattened grid that has `each` cells along one of the radio grid."""
    row, column = (((part / CELL + 0.5) * each).astype(np.intp) for part in (places.imag, places.real))
    return np.ravel_multi_index((row, column), shape, mode="clip")


def _summed(places: Points, weights: Values, shape: tuple[int, int], each: int) -> Values:
    return np.bincount(_cells(places, shape, each), weights, shape[0] * shape[1]).reshape(shape).astype(float)


def coarse(values: NDArray[np.generic]) -> Values:
    return np.asarray(values.reshape(len(values) // FINE, FINE, -1, FINE).mean(axis=(1, 3)))


def blurred(values: Values, metres: float, cell: float = FINE_CELL) -> Values:
    return np.asarray(ndimage.gaussian_filter(values, [0] * (values.ndim - 2) + [metres / cell] * 2))
