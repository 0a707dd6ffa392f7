"""Things that the atlas lacks, as costs on its driving grid."""

import math
from collections.abc import Iterable

import numpy as np

from lc_navigation.places.atlas import Atlas, Indices, Values, cells_around
from lc_navigation.protocol import Obstacle

# Metres over which a contact raises costs, as a standard deviation; allows for the robot's doubt.
_SIZE = 0.22
# Each contact multiplies the cost around it by up to e to this power, so one brush changes little and several
# close a door.
_GROWTH = 1.3
_HEAVIEST = 5.0  # contacts that count at one place; a way through it then costs as much as 300 m of floor


def cost_factors(atlas: Atlas, obstacle: Obstacle) -> tuple[Indices, Values]:
    """Return the cells around an obstacle, and the factors on their costs."""
    weight = min(obstacle.weight, _HEAVIEST)
    size = _SIZE * math.sqrt(max(weight, 1))  # a heavy one must close a whole door
    cells = cells_around(atlas, obstacle.place, 3 * size)
    nearness = np.exp(-((abs(atlas.fine_places(cells) - obstacle.place) / size) ** 2) / 2)
    return cells, np.exp(_GROWTH * weight * nearness)


def add_obstacles(atlas: Atlas, costs: Values, obstacles: Iterable[Obstacle]) -> None:
    factors = np.ones(len(costs))
    for obstacle in obstacles:
        cells, own = cost_factors(atlas, obstacle)
        factors[cells] *= own
    costs *= np.minimum(factors, np.exp(_GROWTH * _HEAVIEST))
