"""Finding dimension lines by their form, for they may be as heavy as a wall."""

import numpy as np

from lc_placement.drawings.ink import Ink
from lc_placement.floor import Mask, Points, cells_of, values_at
from lc_placement.masks import grown, paint, pieces

_FIGURE_GAP = 0.3  # metres between a dimension line and its figure
_SHORTEST = 1.5  # metres
_END = 0.5  # metres from a line's end within which its tick or extension line crosses it
_ALONE = 0.25  # metres of blank paper to each side; a wall's face has its other face there
_TICK = 0.07  # metres to each side


def dimension_lines(strokes: Mask, marks: Mask, ink: Ink) -> Mask:
    """The straight lines that have writing beside them and are crossed at both ends."""
    found, near = np.zeros_like(strokes), grown(strokes, 1)
    labels, boxes = pieces(strokes & ~ink.broad & grown(marks, _FIGURE_GAP / ink.pixel))
    for label, box in enumerate(boxes, 1):
        cells = cells_of(labels[box] == label) + np.array([box[1].start, box[0].start])
        start = cells[np.hypot(*(cells - cells.mean(axis=0)).T).argmin()]
        normal = float(np.angle(np.exp(2j * values_at(ink.normals, cells)).sum()) / 2)
        runs = [_run(near, start, normal + turn) for turn in np.radians(np.arange(-3, 3.1, 0.25))]
        line = max(runs, key=len)
        reach = int(_END / ink.pixel) + 1
        if len(line) * ink.pixel < _SHORTEST:
            continue
        aside = np.array([np.cos(normal), np.sin(normal)]) * (_TICK / ink.pixel + 2)
        beside = line[:, None] + np.linspace(0, _ALONE / ink.pixel, 30)[:, None] * aside / np.hypot(*aside)
        alone = all(
            values_at(strokes, flank).any(axis=1).mean() < 0.5
            for flank in (beside + aside, 2 * line[:, None] - beside - aside)
        )
        if alone and all(
            values_at(strokes, end + way * aside).any()
            for end in (line[:reach], line[-reach:])
            for way in (1, -1)
        ):
            paint(found, line[0], line[-1], 3)
    return found & strokes


def _run(mask: Mask, start: Points, normal: float) -> Points:
    """The unbroken row of points through `start`, a pixel apart, that lie in a mask."""
    longest = sum(mask.shape)
    points = start + np.arange(-longest, longest + 1)[:, None] * (-np.sin(normal), np.cos(normal))
    blank = np.flatnonzero(~values_at(mask, points))
    return np.asarray(points[blank[blank < longest].max() + 1 : blank[blank > longest].min()])
