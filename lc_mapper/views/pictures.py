"""A map as a picture. matplotlib takes a second to import, so only drawing loads it."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from lc_core.files.text import replacing
from lc_mapper.map.complex import LandmarkComplex
from lc_mapper.map.site_map import SiteMap
from lc_mapper.views.immersion import Layout
from lc_mapper.views.places import frame_of
from lc_mapper.views.records import shown_complex
from lc_mapper.views.thinning import thinned
from lc_navigation.places.atlas import OCCUPANCY_STEPS, Atlas
from lc_navigation.places.frames import Frame

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")  # the formats in which pictures can be saved
LEGEND_COLUMNS = 6  # entries in one row of a legend; more would be wider than the picture
_MOST_TRIANGLES = 20_000  # triangles drawn; they are translucent and overlap, so more only take longer


def draw_complex(path: Path, site: SiteMap, positions: Layout) -> None:
    from matplotlib.figure import Figure

    figure = Figure((10, 10))
    axes, complex_, atlas = figure.add_subplot(), shown_complex(site), site.places.atlas
    if atlas and (frame := frame_of(atlas, positions)):
        show_places(axes, atlas, frame)
    show_complex(axes, complex_, positions)
    axes.set_title("{} landmarks, {} edges, {} triangles".format(*complex_.size))
    axes.set_axis_off()
    save(figure, path)


def show_places(axes: Any, atlas: Atlas, frame: Frame) -> None:
    """White where robots can drive, and grey where they bumped or never were."""
    places = frame.of(atlas.fine_places(np.arange(atlas.occupancy.size))).reshape(atlas.occupancy.shape)
    levels = np.linspace(0, OCCUPANCY_STEPS, 6)
    axes.contourf(
        places.real, places.imag, atlas.occupancy, levels, cmap="gray_r", vmin=2, vmax=2.2 * OCCUPANCY_STEPS
    )


def show_complex(axes: Any, complex_: LandmarkComplex, positions: Layout) -> None:
    from matplotlib.collections import LineCollection, PolyCollection

    crowded = len(positions) > 200
    triangles = thinned(sorted(complex_.triangles), _MOST_TRIANGLES)
    corners = [[positions[one] for one in triangle] for triangle in triangles]
    axes.add_collection(
        PolyCollection(corners, facecolor="C0", alpha=0.02 if crowded else 0.07, edgecolor="none")
    )
    edges = [(positions[a], positions[b]) for a, b in complex_.edges]
    axes.add_collection(LineCollection(edges, color="C0", linewidth=0.15 if crowded else 0.7))
    points = np.reshape([positions[one] for one in complex_.landmarks], (-1, 2))
    axes.plot(*points.T, "o", color="navy", ms=1.5 if crowded else 5)
    axes.set_aspect("equal")


def save(figure: "Figure", path: Path) -> None:
    rows = max((math.ceil(len(legend.texts) / LEGEND_COLUMNS) for legend in figure.legends), default=1)
    figure.tight_layout(rect=(0, (0.15 + 0.25 * rows) / figure.get_figheight(), 1, 1))
    with replacing(path) as scratch:
        figure.savefig(scratch, dpi=120, bbox_inches="tight")
