"""From door swings to doorways: which end of the arc is the shut door."""

from typing import NamedTuple

import numpy as np

from lc_placement.drawings.arcs import Swing, fitted
from lc_placement.drawings.ink import Ink
from lc_placement.drawings.straight import main_directions
from lc_placement.floor import Mask, Points, values_at
from lc_placement.masks import long_pieces

# Metres beyond a doorway's end at which its wall is looked for; a real door has wall on both sides.
_JAMB = np.linspace(0.1, 0.5, 6)
# Metres across the doorway at which the wall is looked for; mostly behind, since a door is hinged on the face
# that it swings from.
_WALL_DEPTH = (-0.3, 0.05)
# Metres that a wall must span, with all that it touches; a large letter has arcs too, but is smaller.
_SHORTEST_WALL = 2.0
_INSIDE_WALL = (-0.3, -0.06)  # metres across the doorway that are clear of the arc and the leaf
_MIDDLE = np.linspace(0.25, 0.75, 9)  # shares of a doorway or a leaf that are clear of both its ends
_JAMB_INK = 0.04  # metres of ink across a wall, beyond that of a sill, that surely make a jamb
SLACK = 0.07  # metres by which a line may lie off the fitted swing; more would rub out some of the wall


class Door(NamedTuple):
    """In pixels. `shut` and `open` are unit vectors along the leaf."""

    swing: Swing
    shut: Points
    open: Points
    paired: bool = False  # whether a second leaf meets it

    def at(self, along: float, out: float = 0.0) -> Points:
        """The point so many pixels from the hinge along the doorway, and out on the swing's side."""
        return np.asarray(self.swing.hinge + along * self.shut + out * self.open)

    @property
    def jambs(self) -> Points:
        return np.array([self.at(0), self.at(self.swing.radius)])


def find_doors(swings: list[Swing], strokes: Mask, ink: Ink) -> list[Door]:
    """The swings that span a gap in a wall, alone or as a pair."""
    directions, walls = main_directions(strokes), long_pieces(strokes, _SHORTEST_WALL / ink.pixel)
    exact = _doors_of([fitted(swing, ink, directions) for swing in swings], walls, strokes, ink)
    # Some programs draw an arc that is not centred on its hinge, so that the exact fit loses the door.
    rough = _doors_of(swings, walls, strokes, ink)
    return [door for choices in zip(exact, rough, strict=True) if (door := choices[0] or choices[1])]


def _doors_of(swings: list[Swing], walls: Mask, strokes: Mask, ink: Ink) -> list[Door | None]:
    """For each swing, the likelier of its two ends as the doorway, if either can be one."""
    choices = _paired([Door(swing, *ends) for swing in swings for ends in (swing.ends, swing.ends[::-1])])
    scores = np.reshape([_score(door, walls, strokes, ink) for door in choices], (-1, 2))
    return [
        choices[2 * number + int(both.argmax())] if both.max() > -np.inf else None
        for number, both in enumerate(scores)
    ]


def _has_leaf(door: Door, strokes: Mask, pixel: float) -> bool:
    along_leaf = Door(door.swing, door.open, door.shut)
    return _inked_share(along_leaf, _MIDDLE * door.swing.radius, (-SLACK, SLACK), strokes, pixel) > 0.6


def _paired(doors: list[Door]) -> list[Door]:
    """The same doors, with those marked whose tip meets that of their mirror image."""
    tips = np.reshape([door.jambs[1] for door in doors], (-1, 2))
    shuts, opens = np.reshape([(door.shut, door.open) for door in doors], (-1, 2, 2)).swapaxes(0, 1)

    def has_twin(door: Door) -> bool:
        meets = np.hypot(*(tips - door.jambs[1]).T) < 0.4 * door.swing.radius
        return bool((meets & (shuts @ door.shut < -0.9) & (opens @ door.open > 0.9)).any())

    return [door._replace(paired=has_twin(door)) for door in doors]


def _score(door: Door, walls: Mask, strokes: Mask, ink: Ink) -> float:
    """How much this end of the swing looks like the doorway; minus infinity if it cannot be."""
    radius, pixel = door.swing.radius, ink.pixel
    middle = _MIDDLE * radius
    behind = _inked_share(door, -_JAMB / pixel, _WALL_DEPTH, walls, pixel)
    if not behind:  # the samples may all miss the faces of a hollow wall that runs square to the doorway
        every_pixel = np.arange(SLACK / pixel, _JAMB[-1] / pixel, 0.7)
        behind = _inked_share(door, -every_pixel, _INSIDE_WALL, walls, pixel)
    beyond = 1.5 if door.paired else _inked_share(door, radius + _JAMB / pixel, _WALL_DEPTH, walls, pixel)
    if min(behind, beyond) == 0 or not _has_leaf(door, strokes, pixel):
        return -np.inf
    across = _inked_share(door, middle, (-SLACK, SLACK), strokes, pixel)
    solid = _inked_share(door, middle, _WALL_DEPTH, ink.broad, pixel)
    ending = 1.0 if door.paired else _wall_ending(door, middle, ink)
    return behind + beyond - 1.2 * across + 2 * (ending - solid)


def _wall_ending(door: Door, middle: Points, ink: Ink) -> float:
    """From -1 to 1: how much more ink the wall has at the door's tip than in the doorway.

    A sill has less ink than the jamb beside it. A wall that the leaf merely opens against runs on unchanged.
    """
    tip = door.swing.radius + np.arange(-SLACK / ink.pixel, 2 * SLACK / ink.pixel, 0.5)
    at_tip, in_doorway = (
        values_at(ink.cover, _cross_sections(door, alongs, _INSIDE_WALL, ink.pixel)).mean(axis=1)
        for alongs in (tip, middle)
    )
    metres = (at_tip.max() - np.median(in_doorway)) * (_INSIDE_WALL[1] - _INSIDE_WALL[0])
    return float(np.clip(metres / _JAMB_INK, -1, 1))


def _inked_share(door: Door, alongs: Points, depths: tuple[float, float], mask: Mask, pixel: float) -> float:
    """At how many of these places along the doorway's line there is ink."""
    return float(values_at(mask, _cross_sections(door, alongs, depths, pixel)).any(axis=1).mean())


def _cross_sections(door: Door, alongs: Points, depths: tuple[float, float], pixel: float) -> Points:
    """A row of points square to the doorway, between two depths in metres, at each place along it."""
    outs = np.arange(depths[0] / pixel - 0.5, depths[1] / pixel + 1, 0.7)
    return np.asarray(door.swing.hinge + alongs[:, None, None] * door.shut + outs[:, None] * door.open)
