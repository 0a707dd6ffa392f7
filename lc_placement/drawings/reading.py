"""From the picture of a drawing to free cells."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from lc_placement.corrections import Corrections, region_at
from lc_placement.drawings.dimensions import dimension_lines
from lc_placement.drawings.door_ink import doorway_mask, pen_width, without_doors
from lc_placement.drawings.doors import Door, find_doors
from lc_placement.drawings.frames import sheet_frames
from lc_placement.drawings.hatching import find_hatching
from lc_placement.drawings.ink import Ink, find_ink
from lc_placement.drawings.lettering import find_lettering
from lc_placement.drawings.marks import find_marks
from lc_placement.drawings.outdoors import find_outdoors, reached_from_outside, walled_in
from lc_placement.drawings.swings import find_swings
from lc_placement.drawings.walls import heavy_walls, thin_walls
from lc_placement.floor import Floor, Mask, Points, values_at
from lc_placement.map_image import Grey
from lc_placement.masks import as_cells, grown, paint

# Metres along a cell of the floor, as in most robots' maps; a coarser drawing keeps its own pixels.
_CELL = 0.05
# Directions, of eight, with a wall, from which a cell outdoors is doubtful: it may be a room with a gap.
_NEARLY_ENCLOSED = 7
_DOOR_SIDE = 0.7  # metres from a doorway to a point that is clear of its wall


class Strokes(NamedTuple):
    """A drawing without its text, hatching and doors."""

    ink: Ink
    mask: Mask
    marks: Mask
    doors: list[Door]


class Reading(NamedTuple):
    """What a drawing shows. A cell that is neither free nor outdoors is a wall."""

    free: Mask
    outdoors: Mask
    doubtful: Mask  # outdoors, but with walls nearly all round
    cell: float  # metres
    doorways: Points  # the two ends of each, in metres
    thin_lines_are_walls: bool


def find_strokes(grey: Grey, pixel: float) -> Strokes:
    """`grey` has its bottom row first, and `pixel` is in metres."""
    ink = find_ink(grey, pixel)
    strokes = ink.mask & ~find_hatching(ink)
    # A leaf may not quite touch its wall, so marks go only once the doors are known.
    doors = find_doors(find_swings(ink, strokes), strokes, ink)
    doorless = without_doors(strokes, doors, ink)
    marks = find_lettering(doorless, ink.pixel, doorless & (ink.cover > 0.5))
    marks |= find_marks(strokes & ~marks, ink.broad, ink.pixel)
    return Strokes(ink, without_doors(strokes & ~marks, doors, ink), marks, doors)


def read_strokes(strokes: Strokes, corrections: Corrections, all_lines: bool) -> Reading:
    """With `all_lines`, thin lines are walls too."""
    ink, mask, marks, doors = strokes
    cell = max(_CELL, ink.pixel)
    unframed = mask & ~sheet_frames(mask, doors, ink.pixel)
    heavy = heavy_walls(unframed, ink, pen_width(doors, ink))
    all_lines = all_lines or heavy is None
    heavy = unframed if heavy is None else heavy
    solid = heavy | (unframed if all_lines else thin_walls(unframed, heavy, doors, ink.pixel))
    lines, heavy, walls = (as_cells(one, ink.pixel / cell) for one in (unframed | heavy, heavy, solid))
    grid = Floor(walls, cell)
    for barriers in (lines, heavy, walls):
        corrections.redraw(barriers, grid)
    doorways = (np.reshape([door.jambs for door in doors], (-1, 2, 2)) + 0.5) * ink.pixel
    shut = _shut_doors(grid.to_grid(doorways), walls, cell)
    across = np.reshape([(door.open, -door.open) for door in doors], (-1, 2, 2)) * _DOOR_SIDE
    sides = grid.to_grid(doorways.mean(axis=1, keepdims=True) + across)
    # Should a door be imagined in an outer wall, what was rubbed out for it still keeps the outdoors out.
    shut |= as_cells(doorway_mask(doors, ink) & ink.mask, ink.pixel / cell)
    dimensions = as_cells(dimension_lines(unframed, marks, ink), ink.pixel / cell) & ~shut
    outdoors = find_outdoors(heavy | shut, lines | shut, dimensions, sides, cell)
    unbounded = _take_indoors(outdoors, lines | shut, grid, corrections)
    # A line that is no wall belongs to the region nearest to it.
    nearest = ndimage.distance_transform_edt(lines | shut, return_distances=False, return_indices=True)
    outdoors = outdoors[tuple(nearest)]
    doubtful = outdoors & ~walls & walled_in(heavy | shut, _NEARLY_ENCLOSED)
    for point in corrections.outdoors:
        outdoors |= region_at(~(walls | shut), grid, point, "--outdoors", within=~outdoors)
    outdoors &= ~walls
    corrections.open_doors(walls, grid)
    free = ~walls & ~grown(outdoors, 1)
    if not unbounded:  # a room that the sheet's edge cuts off is not open to the outdoors
        free[[0, -1]] = free[:, [0, -1]] = False
    return Reading(free, outdoors, doubtful, cell, doorways, all_lines)


def _take_indoors(outdoors: Mask, barriers: Mask, grid: Floor, corrections: Corrections) -> bool:
    """Clear the regions that --indoors names. Return whether any of them lies open to the sheet's edge."""
    if not corrections.indoors:
        return False
    open_ground, unbounded = reached_from_outside(barriers, grid.resolution), False
    for point in corrections.indoors:
        in_the_open = bool(values_at(open_ground, grid.to_grid(point)))
        outdoors &= ~region_at(~barriers, grid, point, "--indoors", None if in_the_open else ~open_ground)
        unbounded |= in_the_open
    return unbounded


def _shut_doors(doorways: Points, walls: Mask, cell: float) -> Mask:
    shut = np.zeros_like(walls)
    for start, end in doorways:
        paint(shut, start - 0.15 * (end - start), end + 0.15 * (end - start), max(0.07 / cell, 1))
    return shut
