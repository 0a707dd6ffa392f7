"""The numbered plan of a layout."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lc_cli.pictures.areas import area_colours, areas_in_words, show_areas
from lc_cli.pictures.figures import figure_for
from lc_mapper.views.pictures import LEGEND_COLUMNS, save
from lc_placement.beacons import CEILING, Beacon, numbers_of
from lc_placement.certificate import Certificate, Place
from lc_placement.floor import Floor, Points
from lc_placement.radio_places.certificate import RadioCertificate

# Red, yellow and green for the worst grade to the best, each as red, green and blue from 0 to 255.
_COLOURS = ((245, 140, 130), (255, 245, 205), (222, 241, 222))
# Matplotlib's marker for each kind of weak place.
_WEAK_MARKERS = {"false hole": "X", "no link": "s", "tight": "D", "confusable": "X"}


class Shading(NamedTuple):
    """What a certificate adds to a plan."""

    grades: Points  # 0, 1 or 2 for each cell; NaN outside the zone
    labels: tuple[str, str, str]
    weak_places: list[Place]
    summary: str
    heights: bool = False  # whether they matter


def coverage_shading(certificate: Certificate) -> Shading:
    labels = "hears no beacon", "hears one", "hears two or more"
    summary = f"coverage {certificate.coverage:.2%}"
    return Shading(np.minimum(certificate.heard, 2), labels, certificate.weak_places, summary)


def separation_shading(certificate: RadioCertificate) -> Shading:
    grades = np.minimum(certificate.separations // certificate.least_separation, 2)
    labels = "hard to tell apart", "distinct", "very distinct"
    summary = f"{certificate.distinct:.1%} of the floor is distinct"
    return Shading(grades, labels, certificate.confusable_places, summary, heights=True)


def draw_plan(path: Path, floor: Floor, beacons: Sequence[Beacon], shading: Shading, installed: int) -> None:
    """The numbered beacons on the shaded floor. The first `installed` are hung already."""
    figure = figure_for(floor, width=float(np.clip(0.8 * len(beacons) ** 0.5, 11, 40)))
    axes = figure.add_subplot()
    colours = area_colours(floor)
    for grade, (label, colour) in enumerate(zip(shading.labels, _COLOURS, strict=True)):
        colours[shading.grades == grade] = colour
        axes.fill([], [], color=np.divide(colour, 255), label=label)
    show_areas(axes, floor, colours)
    new = beacons[installed:]
    low = [one for one in new if shading.heights and one.height < CEILING]
    for part, marker, shade, label in (
        (beacons[:installed], "o", "0.45", "installed"),
        ([one for one in new if one not in low], "o", "C0", "on the ceiling" if low else "beacon"),
        (low, "v", "C4", "low on a wall"),
    ):
        if part:
            axes.plot(
                [one.x for one in part], [one.y for one in part], marker, color=shade, ms=5, label=label
            )
    for number, beacon in zip(numbers_of(beacons), beacons, strict=True):
        # A dollar sign in a name would start a formula.
        text = f"{number} {beacon.name}".strip().replace("$", r"\$")
        box = {"facecolor": "white", "alpha": 0.7, "edgecolor": "none", "pad": 0.3}
        size = 9 if len(beacons) < 300 else 6
        axes.annotate(text, (beacon.x, beacon.y), (3, 3), textcoords="offset points", fontsize=size, bbox=box)
    for kind, marker in _WEAK_MARKERS.items():
        if places := [(place.x, place.y) for place in shading.weak_places if place.kind == kind]:
            axes.plot(*np.transpose(places), marker, color="C3", mfc="none", ms=10, label=kind)
    axes.set_title(f"{len(beacons)} beacons, {shading.summary}\n{areas_in_words(floor)}")
    figure.legend(loc="lower center", ncol=LEGEND_COLUMNS, frameon=False)
    save(figure, path)
