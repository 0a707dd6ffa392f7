"""A map as an occupancy grid in the map's frame, for map_server's users."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from lc_mapper.map.site_map import SiteMap
from lc_mapper.plans.floor_plan import FloorPlan
from lc_navigation.places.atlas import OCCUPANCY_STEPS, Atlas
from lc_navigation.places.frames import map_frame

FREE, OCCUPIED, UNKNOWN = 0, 100, -1  # as in nav_msgs/OccupancyGrid
# Metres behind the free floor that count as wall; a plan's image does not say what is beyond.
_WALL_DEPTH = 0.3
_LEARNT_CELL = 0.1  # metres along a cell for a learnt map, which is known no better
_OPEN = 0.5  # chance of contact below which learnt floor is free


class OccupancyGrid(NamedTuple):
    """Cells are indexed [y, x] with y up."""

    cells: NDArray[np.int8]
    resolution: float  # metres
    origin: tuple[float, float, float]  # x, y and yaw of the lower left corner


def occupancy_grid(site: SiteMap) -> OccupancyGrid | None:
    """The plan or else the learnt floor; None if the map has neither, or may be a mirror image."""
    if plan := site.places.plan:
        return _of_plan(plan)
    return _of_atlas(atlas) if (atlas := site.places.atlas) and not atlas.mirrored else None


def plan_greys(plan: FloorPlan) -> NDArray[np.uint8]:
    """The plan as a picture: white floor, dark walls, and light grey beyond them."""
    cells = _of_plan(plan).cells
    return np.select([cells == FREE, cells == OCCUPIED], [255, 90], 232).astype(np.uint8)


def _of_plan(plan: FloorPlan) -> OccupancyGrid:
    near = ndimage.maximum_filter(plan.free, 2 * math.ceil(_WALL_DEPTH / plan.resolution) + 1)
    cells = np.where(plan.free, np.int8(FREE), np.where(near, np.int8(OCCUPIED), np.int8(UNKNOWN)))
    return OccupancyGrid(cells, plan.resolution, plan.origin)


def _of_atlas(atlas: Atlas) -> OccupancyGrid:
    """Along the frame's axes, since most of Nav2 ignores a map's yaw."""
    frame, (rows, columns) = map_frame(atlas), atlas.occupancy.shape
    corners = frame.of(
        atlas.fine_places(np.array([0, columns - 1, (rows - 1) * columns, rows * columns - 1]))
    )
    xs, ys = (
        np.arange(math.floor(one.min()), one.max(), _LEARNT_CELL) for one in (corners.real, corners.imag)
    )
    own = atlas.fine_cells(frame.inverse.of(np.add.outer(1j * ys, xs) + _LEARNT_CELL * (0.5 + 0.5j)))
    free = atlas.occupancy.take(own) < _OPEN * OCCUPANCY_STEPS
    cells = np.where(free, FREE, np.where(atlas.is_felt(own), OCCUPIED, UNKNOWN)).astype(np.int8)
    return OccupancyGrid(cells, _LEARNT_CELL, (float(xs[0]), float(ys[0]), 0.0))
