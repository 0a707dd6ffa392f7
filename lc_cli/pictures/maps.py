"""Pictures of a map."""

from pathlib import Path
from typing import Any

import numpy as np

from lc_cli.pictures.figures import figure_for, floor_colours, save, show_floor
from lc_mapper.complex import LandmarkComplex
from lc_mapper.drawing.immersion import Layout
from lc_mapper.drawing.thinning import thinned
from lc_placement.floor import Floor, Points
from lc_sensing.landmarks import Landmark

_MOST_TRIANGLES = 20_000


def draw_trip(
    path: Path,
    floor: Floor,
    complex_: LandmarkComplex,
    surveyed: Layout,
    drawn: Layout,
    trip: Points,
    goal: Landmark,
) -> None:
    """A trip on the floor, beside the map as the robots know it."""
    figure = figure_for(floor, width=7, panels=2)
    real, known = figure.subplots(1, 2)
    show_floor(real, floor, floor_colours(floor))
    for axes, positions in ((real, surveyed), (known, drawn)):
        _show_complex(axes, complex_, positions)
        axes.plot(*positions[goal], "*", color="C3", ms=18, label="goal" if axes is real else None)
    real.plot(*trip.T, color="C1", lw=2.5, label="trip, which ends once the goal is heard")
    real.plot(*trip[0], "o", color="C1", ms=9, label="start")
    real.set_title("The floor, which no robot sees")
    known.set_title("The map: beacons heard together")
    known.set_axis_off()
    figure.legend(loc="lower center", ncol=3, frameon=False)
    save(figure, path)


def draw_complex(path: Path, complex_: LandmarkComplex, positions: Layout) -> None:
    from matplotlib.figure import Figure

    figure = Figure((10, 10))
    axes = figure.add_subplot()
    _show_complex(axes, complex_, positions)
    axes.set_title("{} landmarks, {} edges, {} triangles".format(*complex_.size))
    axes.set_axis_off()
    save(figure, path)


def _show_complex(axes: Any, complex_: LandmarkComplex, positions: Layout) -> None:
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
