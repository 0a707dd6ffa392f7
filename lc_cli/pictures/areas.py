"""The planned, left-out and outdoor areas of a floor, over the drawing that they were read from."""

from pathlib import Path
from typing import Any

import numpy as np

from lc_cli.pictures.figures import figure_for, floor_colours, show_floor
from lc_mapper.views.pictures import save
from lc_placement.drawings.sheet import Sheet
from lc_placement.floor import Floor, Mask
from lc_placement.masks import grown
from lc_placement.survey import surveyed

_PLANNED = (200, 234, 200)  # pale green for the planned area, as red, green and blue from 0 to 255
_LEFT_OUT = (226, 180, 236)  # pale purple for rooms that are left out, as red, green and blue from 0 to 255
_OUTDOORS = (205, 226, 246)  # pale blue for the outdoors, as red, green and blue from 0 to 255
# Opacity of the drawing's lines, from 0 to 1, so that those which are no walls look paler than walls.
_INK_OPACITY = 0.55
_ROOMS_NAMED = 40  # left-out rooms that get a label; more would hide the plan
# Pixels along a side of the sheet that are drawn; more take memory, and the picture cannot show them.
_MOST_SHEET_PIXELS = 3000


def area_colours(floor: Floor) -> Any:
    survey, colours = surveyed(floor).survey, floor_colours(floor)
    if survey.outdoors is not None:
        colours[survey.outdoors] = _OUTDOORS
    if survey.left_out is not None:
        colours[_up_to_walls(survey.left_out, floor)] = _LEFT_OUT
    return colours


def show_areas(axes: Any, floor: Floor, colours: Any) -> None:
    """The floor in these colours, with the drawing's lines, its doors, and the rooms that are left out."""
    survey, drawing = surveyed(floor).survey, surveyed(floor).drawing
    show_floor(axes, floor, colours)
    if drawing:
        axes.set_autoscale_on(False)
        lines = np.zeros((*drawing.depth.shape, 4), np.uint8)
        lines[..., 3] = drawing.depth * _INK_OPACITY
        axes.imshow(lines, origin="lower", extent=(0, drawing.size[0], 0, drawing.size[1]))
        axes.set_facecolor(np.divide(_OUTDOORS, 255))
        for number, doorway in enumerate(drawing.doorways):
            axes.plot(*doorway.T, color="C1", lw=2.5, label=None if number else "door")
    if survey.left_out is not None:
        axes.fill([], [], color=np.divide(_LEFT_OUT, 255), label="left out")
    if survey.outdoors is not None:
        axes.fill([], [], color=np.divide(_OUTDOORS, 255), label="outdoors")
    box = {"facecolor": "white", "alpha": 0.7, "edgecolor": "none", "pad": 0.5}
    style = {"color": "purple", "fontsize": 8, "ha": "center", "va": "center", "bbox": box}
    shift = 0, -12 if drawing else 0  # points; a drawing has the room's name in the middle
    for x, y, area in survey.rooms[:_ROOMS_NAMED]:
        axes.annotate(f"{area:.0f} m²", (x, y), shift, textcoords="offset points", **style)


def areas_in_words(floor: Floor) -> str:
    survey = surveyed(floor).survey
    doubt = ", which may be outdoors" if survey.open_to_edge else ""
    return f"{survey.planned_area:.0f} m² planned{doubt}, {survey.left_out_area:.0f} m² left out"


def draw_areas(path: Path, floor: Floor) -> None:
    figure = figure_for(floor, width=12)
    axes, colours = figure.add_subplot(), area_colours(floor)
    colours[_up_to_walls(floor.reachable, floor)] = _PLANNED
    axes.fill([], [], color=np.divide(_PLANNED, 255), label="planned")
    show_areas(axes, floor, colours)
    _add_grid(axes)
    axes.set_title(areas_in_words(floor))
    figure.legend(loc="lower center", ncol=4, frameon=False)
    save(figure, path)


def draw_sheet(path: Path, sheet: Sheet, unit: str) -> None:
    """A drawing as it is, with axes in the units of --measure."""
    from matplotlib.figure import Figure

    height, width = np.multiply(sheet.grey.shape, sheet.unit)
    longer, step = max(width, height), max(sheet.grey.shape) // _MOST_SHEET_PIXELS + 1
    figure = Figure((14 * width / longer + 1, 14 * height / longer + 1.2))
    axes = figure.add_subplot(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    axes.imshow(sheet.grey[::-step, ::step], cmap="gray", vmin=0, vmax=255, extent=(0, width, height, 0))
    _add_grid(axes)
    save(figure, path)


def _add_grid(axes: Any) -> None:
    axes.locator_params(nbins=20, steps=[1, 2, 5, 10])
    axes.minorticks_on()
    axes.grid(color="C0", alpha=0.2, lw=0.5)


def _up_to_walls(centres: Mask, floor: Floor) -> Mask:
    return np.asarray(grown(centres, floor.robot_radius / floor.resolution + 1e-6) & floor.free)
