"""Shapes for a viewer, and the settings that say how to draw them."""

import colorsys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from lc_core.settings import Settings, setting
from lc_core.tables import BEACON_POSITIONS, read_table
from lc_mapper.views.immersion import Layout

Colour = tuple[float, float, float, float]
Position = tuple[float, float]
INK: Colour = (0.05, 0.05, 0.05, 1.0)  # near black for text, as red, green, blue and opacity from 0 to 1


@dataclass(frozen=True)
class SceneSettings(Settings):
    """The markers for RViz, and the robots' estimates."""

    live = True

    frame: str = setting("map", "the frame_id of the map, the markers and the robots' estimates")
    marker_period: float = setting(
        2.0, "the shortest time between two drawings of the map, in seconds", (0.2, 3600)
    )
    colour_by: str = setting(
        "count",
        "what a landmark's colour shows: how often it was heard (count), or which robot is nearest (owner)",
        choices=("count", "owner"),
    )
    surveyed: bool = setting(
        False, "draw landmarks at the beacon list's positions, instead of at those worked out from the map"
    )
    publish_tf: bool = setting(
        False, "also publish each robot's estimated pose on tf, as the frame ROBOT/estimate"
    )
    publish_map: bool = setting(True, "publish the plan or the learnt floor on the topic map")


class Shape(NamedTuple):
    """Dots, lines, triangles or a text, in one layer of a drawing."""

    layer: str
    kind: str  # dots, lines, triangles or text
    places: Sequence[Position]
    colours: Sequence[Colour]  # one for all, or one for each place
    size: float
    height: float  # lifts a layer over those below it
    text: str = ""


def read_positions(path: Path) -> Layout:
    """Surveyed positions, which serve for drawing and nothing else."""
    return {
        row.landmark("id"): (row.number("x"), row.number("y")) for row in read_table(path, BEACON_POSITIONS)
    }


def hue(number: int) -> Colour:
    return (*colorsys.hsv_to_rgb((0.83 + 0.382 * number) % 1, 0.85, 0.9), 1.0)
