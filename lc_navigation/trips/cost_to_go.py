"""What it costs to get to one place of the atlas, from each other place."""

import math

import numpy as np

from lc_navigation.places.atlas import (
    COST_STEPS,
    FINE_CELL,
    IMPASSABLE,
    Atlas,
    Indices,
    Points,
    Values,
    cells_around,
)

# Cost, in metres of open floor, from which a way must lead through a wall or where no robot has been.
NO_WAY = 2000.0
# The eight neighbours of a cell, as column + i row.
_STEPS = np.array([1, 1 + 1j, 1j, -1 + 1j, -1, -1 - 1j, -1j, 1 - 1j])
# Cost by which the wavefront advances in a round; less takes more rounds, and more visits cells again.
_BAND = 0.6
# Cost by which the wavefront runs past the robot, so that all places around it are known.
_COST_PAST_ROBOT = 10.0
_ROUNDS_A_TICK = 400  # rounds of the wavefront in one tick; bounds how long planning can hold up a command
# Metres around the believed place in which a way may start, since that place may be just inside a wall.
_START_RADIUS = 0.4
# Cells along the best path at which to aim; fewer give jerky directions, and more cut corners.
_LOOK_AHEAD = 4


def metre_costs(atlas: Atlas) -> Values:
    """Return what a metre costs in each cell of the flattened driving grid. On open floor it costs 1."""
    return np.where(atlas.cost == IMPASSABLE, np.inf, np.exp(atlas.cost / COST_STEPS)).ravel()


class CostToGo:
    """A wavefront from the goal's cell, which spreads only as far as it is needed."""

    def __init__(self, atlas: Atlas, costs: Values, goal: int) -> None:
        self.atlas, self.costs = atlas, costs
        self.values = np.full(len(costs), np.inf)
        self.values[goal] = 0
        self._front = np.array([goal] if np.isfinite(costs[goal]) else [], np.intp)
        self._marks = np.zeros(len(costs), np.intp)
        self._offsets = (_STEPS.real + _STEPS.imag * atlas.cost.shape[1]).astype(np.intp)
        self._options = np.append(0, self._offsets)  # to stay, or to take a step
        self._halves = abs(_STEPS) * FINE_CELL / 2

    def from_near(self, place: complex) -> float | None:
        """The least cost from around a place. None means: call again, the front is not there yet."""
        around, values = cells_around(self.atlas, place, _START_RADIUS), self.values
        for _ in range(_ROUNDS_A_TICK):
            fronts, least = values[self._front], float(values[around].min())
            if not len(fronts) or (lowest := fronts.min()) > min(least + _COST_PAST_ROBOT, NO_WAY):
                return least
            # Costly cells are few and narrow, so the band may widen with the cost.
            due = fronts <= lowest * 1.02 + _BAND
            cells = self._front[due]
            neighbours = cells[:, None] + self._offsets
            offers = fronts[due, None] + (self.costs[cells, None] + self.costs[neighbours]) * self._halves
            better = offers < values[neighbours] - 1e-6
            np.minimum.at(values, neighbours[better], offers[better])
            self._front = self._distinct(np.concatenate([self._front[~due], neighbours[better]]))
        return None

    def at(self, place: complex) -> float:
        """The least cost from around a place, as far as the front has come."""
        return float(self.values[cells_around(self.atlas, place, _START_RADIUS / 2)].min())

    def raise_costs(self, cells: Indices, factors: Values) -> None:
        """Multiply the cells' costs, and move the wavefront back to where it first met them."""
        self.costs[cells] *= factors
        void = self.values >= max(self.values[cells].min(), 1e-9)
        self.values[void] = np.inf
        rim = np.flatnonzero(~void)
        rim = rim[void[(rim[:, None] + self._offsets) % len(void)].any(axis=1)]
        self._front = self._distinct(np.concatenate([self._front[~void[self._front]], rim]))

    def _distinct(self, cells: Indices) -> Indices:
        """Drop repeated cells. This is several times as quick as np.unique, which would dominate planning."""
        self._marks[cells] = order = np.arange(len(cells))
        return np.asarray(cells[self._marks[cells] == order])

    def directions(self, places: Points) -> Points:
        """Return the direction of the best path from each place, or zero where there is no path."""
        cells, each = self.atlas.fine_cells(places), np.arange(len(places))
        for _ in range(_LOOK_AHEAD):
            options = (cells[:, None] + self._options) % len(self.values)
            cells = options[each, self.values[options].argmin(axis=1)]
        ahead = (self.atlas.fine_places(cells) - places) * np.isfinite(self.values[cells])
        return np.asarray(ahead / (abs(ahead) + FINE_CELL))

    def path(self, place: complex) -> Points:
        """The best way from around a place to the goal, as far as it is known."""
        around = cells_around(self.atlas, place, _START_RADIUS)
        cells = [int(around[self.values[around].argmin()])]
        value = self.values.item
        offsets = self._offsets.tolist()
        while 0 < value(cells[-1]) < math.inf:
            following = min((cells[-1] + offset for offset in offsets), key=value)
            if value(following) >= value(cells[-1]):
                break
            cells.append(following)
        return self.atlas.fine_places(np.array(cells))
