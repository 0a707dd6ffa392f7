"""The ink of the doors that were found: how wide their lines are, and what to rub out."""

import numpy as np

from lc_placement.drawings.doors import SLACK, Door
from lc_placement.drawings.ink import Ink
from lc_placement.floor import Mask, values_at
from lc_placement.masks import paint

# Metres behind the hinge in which lines across the doorway are its sill; covers a thick wall.
_SILL_DEPTH = 0.5


def pen_width(doors: list[Door], ink: Ink) -> float:
    """How many pixels wide the swings are drawn; 0 without doors. Whatever crosses them only adds ink."""
    across = np.linspace(-1, 1, 81) * max(SLACK / ink.pixel, 2)
    widths = [
        values_at(ink.cover, door.swing.at(door.swing.radius + across, range(20, 71, 5))).mean(axis=1)
        for door in doors
    ]
    return float(np.percentile(widths, 25) * np.ptp(across)) if doors else 0.0


def without_doors(strokes: Mask, doors: list[Door], ink: Ink) -> Mask:
    """The strokes with each door's arc, leaf and sill rubbed out."""
    kept, slack = strokes.copy(), max(SLACK / ink.pixel, 1.5)
    for door in doors:
        radius = door.swing.radius
        low = np.maximum(door.swing.hinge - 1.5 * radius, 0).astype(int)
        box = np.s_[low[1] : low[1] + int(3 * radius) + 1, low[0] : low[0] + int(3 * radius) + 1]
        offsets = np.moveaxis(np.indices(kept[box].shape)[::-1], 0, -1) + low - door.swing.hinge
        along, out = offsets @ door.shut, offsets @ door.open
        swept = (np.hypot(along, out) <= radius + slack) & (out > slack)
        kept[box] &= ~(swept & (along > slack) & ~ink.broad[box])
        if _leaf_stands_free(door, strokes, slack):
            kept[box] &= ~(swept & (along > -slack))
    return kept & ~doorway_mask(doors, ink)


def doorway_mask(doors: list[Door], ink: Ink) -> Mask:
    """Each doorway from jamb to jamb, through the depth of its wall."""
    mask, slack = np.zeros_like(ink.mask), max(SLACK / ink.pixel, 1.5)
    for door in doors:
        half = door.swing.radius / 2 + door.paired * slack
        depth = max(_SILL_DEPTH / ink.pixel, 0.8 * half)
        paint(mask, door.at(half, -depth), door.at(half, slack + 1), half - slack / 2)
    return mask


def _leaf_stands_free(door: Door, strokes: Mask, slack: float) -> bool:
    """A leaf may open against a wall, which must stay."""
    radius = door.swing.radius
    behind = [door.at(-1.5 * slack, part * radius) for part in np.linspace(0.4, 0.9, 6)]
    beyond = [door.at(side * slack, radius + 2.5 * slack) for side in np.linspace(-1.5, 1, 11)]
    wall_behind = values_at(strokes, np.array(behind)).mean() >= 0.5
    return not wall_behind and not values_at(strokes, np.array(beyond)).any()
