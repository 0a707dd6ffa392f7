"""A map as a picture. matplotlib takes a second to import, so only drawing loads it."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from lc_core.files.text import replacing
from lc_mapper.map.complex import LandmarkComplex
from lc_mapper.map.site_map import SiteMap
from lc_mapper.plans.floor_plan import FloorPlan
from lc_mapper.views.immersion import Layout
from lc_mapper.views.markings import marks_of
from lc_mapper.views.occupancy import plan_greys
from lc_mapper.views.places import frame_of, has_metres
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
    if site.places.plan:
        show_plan(axes, site.places.plan)
        axes.plot(*np.reshape(list(positions.values()), (-1, 2)).T, "o", color="navy", ms=5, zorder=3)
    else:
        if atlas and (frame := frame_of(atlas, positions)):
            show_places(axes, atlas, frame)
        show_complex(axes, complex_, positions)
    show_marks(axes, site, positions)
    axes.set_title("{} landmarks, {} edges, {} triangles".format(*complex_.size))
    if has_metres(site):
        axes.set(xlabel="x in metres", ylabel="y in metres")
    else:
        axes.set_axis_off()
    save(figure, path)


def show_plan(axes: Any, plan: FloorPlan) -> None:
    from matplotlib.transforms import Affine2D

    placing = Affine2D().scale(plan.resolution).rotate(plan.origin[2]).translate(*plan.origin[:2])
    rows, columns = plan.free.shape
    greys = {"cmap": "gray", "vmin": 0, "vmax": 255, "origin": "lower"}
    axes.imshow(plan_greys(plan), extent=(0, columns, 0, rows), transform=placing + axes.transData, **greys)
    floor = plan.frame.of(np.argwhere(plan.reachable) @ [1j, 1])
    low, high = (complex(end(floor.real), end(floor.imag)) for end in (np.min, np.max))
    axes.set(xlim=(low.real - 1, high.real + 1), ylim=(low.imag - 1, high.imag + 1))


def show_marks(axes: Any, site: SiteMap, positions: Layout) -> None:
    """The named spots, the closures, and what robots have met."""
    from matplotlib.patches import Circle

    marks = marks_of(site, positions)
    axes.plot(*np.reshape(marks.obstacles, (-1, 2)).T, "s", color="darkorange", ms=4)
    for x, y, radius in (disc for one in marks.closed for disc in one.discs):
        axes.add_patch(Circle((x, y), radius, color="C3", alpha=0.3, linewidth=0))
    for key, place in marks.spots.items():
        axes.plot(*place, "s", color="C2", ms=8)
        # A dollar sign would start matplotlib's formulas.
        axes.annotate(site.name_of(key).replace("$", r"\$"), place, (7, 5), textcoords="offset points")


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
