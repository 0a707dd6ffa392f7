"""The numbered plan of a layout."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from lc_cli.pictures.figures import figure_for, floor_colours, save, show_floor
from lc_placement.beacons import Beacon
from lc_placement.certificate import Certificate
from lc_placement.floor import Floor

_COVERAGE = {
    "hears no beacon": (245, 140, 130),
    "hears one": (255, 245, 205),
    "hears two or more": (222, 241, 222),
}
_WEAK_MARKERS = {"false hole": "X", "no link": "s", "tight": "D"}


def draw_plan(
    path: Path, floor: Floor, beacons: Sequence[Beacon], certificate: Certificate, installed: int
) -> None:
    """The numbered beacons on the floor, over its coverage. The first `installed` are hung already."""
    figure = figure_for(floor, width=float(np.clip(0.8 * len(beacons) ** 0.5, 11, 40)))
    axes = figure.add_subplot()
    colours = floor_colours(floor)
    for count, (label, colour) in enumerate(_COVERAGE.items()):
        colours[np.minimum(certificate.heard, 2) == count] = colour
        axes.fill([], [], color=np.divide(colour, 255), label=label)
    show_floor(axes, floor, colours)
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
    save(figure, path)
