"""A trip's plan: where to stop for its goal, and the way there."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lc_navigation.places.atlas import Atlas, Values, cells_around
from lc_navigation.places.zones import Zones
from lc_navigation.protocol import Obstacle
from lc_navigation.trips.cost_to_go import CostToGo, metre_costs
from lc_navigation.trips.obstacles import add_obstacles

# Metres from a rough goal within which the robot picks a roomy place to stop, clear of walls.
_STAND_OFF = 0.7
# Metres from an exact goal within which the robot picks its place to stop, since the goal may be right beside
# a wall.
EXACT_STAND_OFF = 0.45
# Metres around a hemmed-in goal within which the atlas's walls are doubted, since they may be furniture with
# a gap.
_DOUBTED_WALLS_RADIUS = 1.3
# The most that a metre costs through a wall near a hemmed-in goal; well below NO_WAY, so that the robot tries
# it.
_DOUBTED_WALL_COST = 200.0
# Penalty for each metre between a stopping place and an exact goal, added to the logarithm of that place's
# cost; large, so that nearness outweighs room.
_OFFSET_PENALTY = 7.0
_ROUGH_OFFSET_PENALTY = 2.0  # the same for a rough goal, where room matters more


class Plan(NamedTuple):
    """It holds for one atlas and one set of closed zones."""

    stop: complex
    way: CostToGo
    passable: bool  # whether a robot can stand anywhere near the goal


def plan_to(goal: complex, zones: Zones, obstacles: Iterable[Obstacle], exact: bool, hemmed_in: bool) -> Plan:
    """Plan in the zones' atlas. Near a goal that is `hemmed_in`, the way may lead through its walls."""
    atlas = zones.atlas
    costs = metre_costs(atlas)
    if hemmed_in:
        _doubt_walls(atlas, costs, goal)
    zones.bar(costs)
    reach, penalty = (EXACT_STAND_OFF, _OFFSET_PENALTY) if exact else (_STAND_OFF, _ROUGH_OFFSET_PENALTY)
    cells = cells_around(atlas, goal, reach)
    penalties = np.log(costs[cells]) + penalty * abs(atlas.fine_places(cells) - goal)
    cell = int(cells[penalties.argmin()])
    add_obstacles(atlas, costs, obstacles)
    way = CostToGo(atlas, costs, cell)
    return Plan(complex(atlas.fine_places(cell)), way, bool(np.isfinite(penalties.min())))


def _doubt_walls(atlas: Atlas, costs: Values, goal: complex) -> None:
    """The grid's rim stays closed, so that no wavefront runs off it."""
    rim = np.pad(np.zeros(np.subtract(atlas.cost.shape, 2), bool), 1, constant_values=True).ravel()
    around = cells_around(atlas, goal, _DOUBTED_WALLS_RADIUS)
    costs[around] = np.where(rim[around], np.inf, np.minimum(costs[around], _DOUBTED_WALL_COST))
