"""An architect's drawing of a small office, in several styles, with what a reader should find in it."""

import math
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import matplotlib
import numpy as np
from PIL import Image, ImageDraw, ImageFont

SHEET = (26, 19)  # metres
OUTLINE = [(4, 4), (22, 4), (22, 11), (15, 11), (15, 15), (4, 15), (4, 4)]
PARTITIONS = [
    [(4, 9), (22, 9)],
    [(4, 11), (15, 11)],
    [(9, 4), (9, 9)],
    [(16, 4), (16, 9)],
    [(11, 11), (11, 15)],
]
# The hinge, the leaf's length, and its directions in degrees when shut and when open.
DOORS = [
    ((7, 9), 0.9, 0, -90),
    ((11.5, 9), 0.8, 0, -90),
    ((13.1, 9), 0.8, 180, 270),
    ((18, 9), 1.0, 180, 270),
    ((6, 11), 0.9, 0, 90),
    ((4, 9.5), 1.0, 90, 180),
]
ROOMS = {"Office": (6.5, 6.5), "Workshop": (12.5, 6.5), "Kitchen": (19.5, 6.5), "Meeting": (7.5, 13.5)}
CORRIDOR, STORE = (16, 10), (13, 13)  # the store has no door
OUTDOORS = [(1.5, 9), (3.5, 10), (12, 3.2), (18, 13), (15.4, 11.4), (22.6, 10), (9, 15.7)]
_FONT = str(Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf"))
_FINER = 2  # drawn so much larger, and then reduced, for smooth lines


@dataclass
class Drawing:
    pixel: float = 0.03  # metres
    paper: tuple = (255, 255, 255, 255)
    ink: tuple = (0, 0, 0, 255)
    walls: str = "solid"  # or hollow, hatched or thin
    fills: bool = False
    hatching: tuple = (45,)  # degrees, on the kitchen's floor
    spacing: float = 0.2  # metres between hatch lines
    frame: bool = False
    turned: float = 0  # degrees
    pen: float = 0.02  # metres

    def where(self, point):
        """Where a point of the upright building is on the sheet, in metres."""
        middle = complex(*SHEET) / 2
        place = (complex(*point) - middle) * np.exp(1j * math.radians(self.turned)) + middle
        return place.real, place.imag

    def picture(self):
        size = [round(side / self.pixel) for side in SHEET]
        picture = Image.new("RGBA", [side * _FINER for side in size], self.paper)
        self._draw = ImageDraw.Draw(picture)
        self._floors()
        self._walls()
        for door in DOORS:
            self._door(*door)
        self._notes()
        picture = picture.reduce(_FINER)
        return picture if self.paper[3] < 255 else picture.convert("RGB")

    def save(self, path, **options):
        self.picture().save(path, **options)
        return path

    def _pixels(self, points):
        places = (self.where(point) for point in points)
        return [(x / self.pixel * _FINER, (SHEET[1] - y) / self.pixel * _FINER) for x, y in places]

    def _line(self, *points, width=0):
        self._draw.line(
            self._pixels(points), self.ink, max(round((width or self.pen) / self.pixel * _FINER), 1)
        )

    def _box(self, start, end, margin, colour):
        (left, bottom), (right, top) = np.minimum(start, end) - margin, np.maximum(start, end) + margin
        self._draw.polygon(self._pixels([(left, bottom), (right, bottom), (right, top), (left, top)]), colour)

    def _floors(self):
        if self.fills:
            self._box((4, 4), (9, 9), 0, (250, 200, 120))
            self._box((9, 4), (16, 9), 0, (110, 160, 220))
            self._box((4, 9), (22, 11), 0, (205, 205, 205))
        for angle in np.radians(self.hatching):
            for offset in np.arange(-4, 4, self.spacing):
                line = (np.linspace(-4, 4, 400) + 1j * offset) * np.exp(1j * angle)
                line = line[(abs(line.real) < 3) & (abs(line.imag) < 2.5)] + (19 + 6.5j)
                if len(line):
                    self._line((line[0].real, line[0].imag), (line[-1].real, line[-1].imag))

    def _walls(self):
        runs = [(OUTLINE, 0.15), *((run, 0.07) for run in PARTITIONS)]
        walls = [(start, end, half) for run, half in runs for start, end in pairwise(run)]
        for start, end, half in walls:
            if self.walls == "thin":
                self._line(start, end)
            else:
                self._box(start, end, half, self.ink)
        for start, end, half in walls * (self.walls in ("hollow", "hatched")):
            self._box(start, end, half - 1.5 * self.pen, self.paper)
        for start, end, half in walls * (self.walls == "hatched"):
            for x, y in np.linspace(start, end, round(math.dist(start, end) / 0.15)):
                self._line((x - half, y - half), (x + half, y + half))
        self._box((22, 9.4), (22, 10.6), (0.2, 0), self.paper)  # a way in with no door drawn
        self._box((11, 4), (14, 4), (0, 0.2), self.paper)  # a window
        self._line((11, 4), (14, 4))
        self._box((14, 7), (14, 7), 0.2, self.ink)  # a column

    def _door(self, hinge, leaf, shut, opened):
        arc = [
            np.add(hinge, (leaf * np.cos(one), leaf * np.sin(one)))
            for one in np.radians(np.linspace(shut, opened))
        ]
        self._box(hinge, arc[0], (0.2, 0) if shut == 90 else (0, 0.1), self.paper)
        self._line(*arc, hinge)

    def _text(self, text, point, height=0.35):
        font = ImageFont.truetype(_FONT, round(height / self.pixel * _FINER))
        self._draw.text(self._pixels([point])[0], text, self.ink, font, anchor="mm")

    def _dimension(self, start, end, shift):
        ends = np.add([start, end], shift)
        self._line(*ends)
        for foot, tip in zip((start, end), ends, strict=True):
            self._line(foot, tip + np.multiply(shift, 0.15))
            self._line(tip - 0.1, tip + 0.1, width=2 * self.pen)
        self._text(f"{math.dist(start, end) * 1000:.0f}", np.add(ends.mean(axis=0), (0, 0.25)))

    def _notes(self):
        for name, (x, y) in (ROOMS | {"Store": STORE, "Corridor": CORRIDOR}).items():
            self._text(name, (x, y))
        self._dimension((4, 4), (22, 4), (0, -1.4))
        self._dimension((4, 15), (22, 15), (0, 1.2))
        self._dimension((22, 4), (22, 15), (1.3, 0))
        self._line((22, 11), (22, 15))
        if self.walls != "thin":
            self._dimension((4.15, 12.6), (10.93, 12.6), (0, 0))
        if self.frame:
            self._line((0.5, 0.5), (25.5, 0.5), (25.5, 18.5), (0.5, 18.5), (0.5, 0.5), width=0.08)
            self._line((18, 0.5), (18, 1.9), (25.5, 1.9), width=0.08)
            self._text("Ground floor 1:100", (21.7, 1.2), 0.6)


def sketch(*thin_lines, pixel=0.1):
    """Two rooms from (4, 4) to (16, 12) with a door between them, on a sheet of 20 by 16 m."""
    picture = Image.new("L", (round(20 / pixel), round(16 / pixel)), 255)
    draw = ImageDraw.Draw(picture)

    def line(points, width=1):
        draw.line([(round(x / pixel), round((16 - y) / pixel)) for x, y in points], 0, width)

    for wall in (
        [(10, 7.5), (10, 4), (4, 4), (4, 12), (10, 12), (10, 8.5)],
        [(10, 4), (16, 4), (16, 12), (10, 12)],
    ):
        line(wall, round(0.2 / pixel))
    line([(10, 7.5), *((10 + math.cos(turn), 7.5 + math.sin(turn)) for turn in np.linspace(0, math.pi / 2))])
    for points in thin_lines:
        line(points)
    return picture
