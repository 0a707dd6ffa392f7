"""Pictures of floors, plans and maps."""

import argparse
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from lc_mapper.complex import LandmarkComplex
from lc_placement.beacons import Beacon
from lc_placement.certificate import Certificate
from lc_placement.floor import Floor, Points, cells_of
from lc_sensing.landmarks import Landmark
from lc_sensing.text_files import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
_MOST_TRIANGLES = 20_000
_COVERAGE = {
    "hears no beacon": (245, 140, 130),
    "hears one": (255, 245, 205),
    "hears two or more": (222, 241, 222),
}
_WEAK_MARKERS = {"false hole": "X", "no link": "s", "tight": "D"}

Positions = Mapping[Landmark, tuple[float, float]]


def check_picture_name(text: str) -> Path:
    if Path(text).suffix.lower() not in PICTURE_SUFFIXES:
        raise argparse.ArgumentTypeError(f"{text} must end in {', '.join(PICTURE_SUFFIXES)}")
    return Path(text)


def draw_plan(
    path: Path, floor: Floor, beacons: Sequence[Beacon], certificate: Certificate, installed: int
) -> None:
    """The numbered beacons on the floor, over its coverage. The first `installed` are hung already."""
    figure = _figure(floor, width=float(np.clip(0.8 * len(beacons) ** 0.5, 11, 40)))
    axes = figure.add_subplot()
    colours = _floor_colours(floor)
    for count, (label, colour) in enumerate(_COVERAGE.items()):
        colours[np.minimum(certificate.heard, 2) == count] = colour
        axes.fill([], [], color=np.divide(colour, 255), label=label)
    _show_floor(axes, floor, colours)
    for part, shade, label in (
        (beacons[:installed], "0.45", "installed"),
        (beacons[installed:], "C0", "beacon"),
    ):
        if part:
            axes.plot([one.x for one in part], [one.y for one in part], "o", color=shade, ms=5, label=label)
    for number, beacon in enumerate(beacons, 1):
        # A dollar sign in a name would start a formula.
        text = f"{number} {beacon.name}".strip().replace("$", r"\$")
        box = {"facecolor": "white", "alpha": 0.7, "edgecolor": "none", "pad": 0.3}
        size = 9 if len(beacons) < 300 else 6
        axes.annotate(text, (beacon.x, beacon.y), (3, 3), textcoords="offset points", fontsize=size, bbox=box)
    for kind, marker in _WEAK_MARKERS.items():
        if places := [(place.x, place.y) for place in certificate.weak_places if place.kind == kind]:
            axes.plot(*np.transpose(places), marker, color="C3", mfc="none", ms=10, label=kind)
    axes.set_title(f"{len(beacons)} beacons, coverage {certificate.coverage:.2%}")
    figure.legend(loc="lower center", ncol=8, frameon=False)
    _save(figure, path)


def draw_trip(
    path: Path,
    floor: Floor,
    complex_: LandmarkComplex,
    surveyed: Positions,
    drawn: Positions,
    trip: Points,
    goal: Landmark,
) -> None:
    """A trip on the floor, beside the map as the robots know it."""
    figure = _figure(floor, width=7, panels=2)
    real, known = figure.subplots(1, 2)
    _show_floor(real, floor, _floor_colours(floor))
    for axes, positions in ((real, surveyed), (known, drawn)):
        _show_complex(axes, complex_, positions)
        axes.plot(*positions[goal], "*", color="C3", ms=18, label="goal" if axes is real else None)
    real.plot(*trip.T, color="C1", lw=2.5, label="trip, which ends once the goal is heard")
    real.plot(*trip[0], "o", color="C1", ms=9, label="start")
    real.set_title("The floor, which no robot sees")
    known.set_title("The map: beacons heard together")
    known.set_axis_off()
    figure.legend(loc="lower center", ncol=3, frameon=False)
    _save(figure, path)


def draw_complex(path: Path, complex_: LandmarkComplex, positions: Positions) -> None:
    from matplotlib.figure import Figure

    figure = Figure((10, 10))
    axes = figure.add_subplot()
    _show_complex(axes, complex_, positions)
    axes.set_title("{} landmarks, {} edges, {} triangles".format(*complex_.size))
    axes.set_axis_off()
    _save(figure, path)


def _figure(floor: Floor, width: float, panels: int = 1) -> "Figure":
    # matplotlib takes a second to import, which commands that draw nothing should not pay.
    from matplotlib.figure import Figure

    low, high = _bounds(floor)
    across, up = high - low
    return Figure((width * panels * min(across / up, 1) + 1, width * min(up / across, 1) + 1.2))


def _bounds(floor: Floor) -> tuple[Points, Points]:
    points = floor.to_metres(cells_of(floor.reachable))
    return points.min(axis=0) - 0.7, points.max(axis=0) + 0.7


def _floor_colours(floor: Floor) -> Any:
    return np.repeat(np.where(floor.free, 255, 95).astype(np.uint8)[..., None], 3, axis=2)


def _show_floor(axes: Any, floor: Floor, colours: Any) -> None:
    from matplotlib.transforms import Affine2D

    x, y, yaw = floor.origin
    height, width = np.multiply(floor.free.shape, floor.resolution)
    placed = Affine2D().rotate(yaw).translate(x, y) + axes.transData
    axes.imshow(
        colours, origin="lower", extent=(0, width, 0, height), transform=placed, interpolation="nearest"
    )
    low, high = _bounds(floor)
    axes.set(
        xlim=(low[0], high[0]),
        ylim=(low[1], high[1]),
        xlabel="x (m)",
        ylabel="y (m)",
        facecolor=(95 / 255,) * 3,
    )


def _show_complex(axes: Any, complex_: LandmarkComplex, positions: Positions) -> None:
    from matplotlib.collections import LineCollection, PolyCollection

    crowded = len(positions) > 200
    triangles = sorted(complex_.triangles)[:: len(complex_.triangles) // _MOST_TRIANGLES + 1]
    corners = [[positions[one] for one in triangle] for triangle in triangles]
    axes.add_collection(
        PolyCollection(corners, facecolor="C0", alpha=0.02 if crowded else 0.07, edgecolor="none")
    )
    edges = [(positions[a], positions[b]) for a, b in complex_.edges]
    axes.add_collection(LineCollection(edges, color="C0", linewidth=0.15 if crowded else 0.7))
    points = np.reshape([positions[one] for one in complex_.landmarks], (-1, 2))
    axes.plot(*points.T, "o", color="navy", ms=1.5 if crowded else 5)
    axes.set_aspect("equal")


def _save(figure: "Figure", path: Path) -> None:
    figure.tight_layout(rect=(0, 0.4 / figure.get_figheight(), 1, 1))
    with replacing(path) as scratch:
        figure.savefig(scratch, dpi=120, bbox_inches="tight")
