"""One small flat, as the programs that people have would picture it."""

import math
from pathlib import Path

import matplotlib
import numpy as np
from PIL import Image, ImageDraw, ImageFont

FONTS = Path(matplotlib.get_data_path(), "fonts/ttf")
SHEET = (14, 9)  # metres
ROOMS = [(1, 1, 5, 8), (5, 1, 9, 8), (9, 1, 13, 8)]  # left, bottom, right and top
WALLS = [(1, 1, 13, 1), (1, 8, 13, 8), (1, 1, 1, 8), (13, 1, 13, 8)]
WALLS += [(5, 1, 5, 4), (5, 5, 5, 8), (9, 1, 9, 2), (9, 3, 9, 8)]
PILLAR = (11, 6.5)
FLAT_AREA = 71.0  # m2 in which the centre of a robot of the usual size can be


class Canvas:
    """Draws in metres with y up. It may be drawn `finer` times as large, for smooth edges."""

    def __init__(self, pixel, paper, size=SHEET, finer=1):
        self.pixel, self.finer, self.size, self.scale = pixel, finer, size, finer / pixel
        self.image = Image.new("RGBA", [round(side / pixel) * finer for side in size], paper)
        self.draw = ImageDraw.Draw(self.image)

    def at(self, x, y):
        return round(x * self.scale), round((self.size[1] - y) * self.scale)

    def corners(self, box, margin):
        (left, right), (bottom, top) = sorted(box[::2]), sorted(box[1::2])
        far = self.at(right + margin, bottom - margin)
        return (*self.at(left - margin, top + margin), far[0] - 1, far[1] - 1)

    def box(self, box, colour, margin=0.0):
        self.draw.rectangle(self.corners(box, margin), colour)

    def disc(self, middle, radius, colour):
        self.draw.ellipse(self.corners(middle * 2, radius), colour)

    def line(self, points, colour, width):
        self.draw.line([self.at(*point) for point in points], colour, max(round(width * self.scale), 1))

    def text(self, words, middle, colour, height=0.4, font="DejaVuSans.ttf", turned=0):
        """`height` is that of a capital, and the ink's box is centred on `middle`."""
        face = ImageFont.truetype(str(FONTS / font), round(height / 0.72 * self.scale))
        side = round(len(words) * 1.5 * height * self.scale) + 20
        ink = Image.new("L", (side, side))
        ImageDraw.Draw(ink).text((side / 2, side / 2), words, 255, face, anchor="mm")
        ink = ink.rotate(turned, 3)
        ink = ink.crop(ink.getbbox())
        x, y = self.at(*middle)
        self.image.paste(colour, (x - ink.width // 2, y - ink.height // 2), ink)

    def picture(self):
        return self.image.reduce(self.finer)

    def save(self, path, **options):
        picture = self.picture()
        opaque = picture.getextrema()[3][0] == 255
        (picture.convert("RGB") if opaque else picture).save(path, **options)
        return path


def flat(pixel=0.05, paper="white", floors=(), walls="black", thickness=0.1, finer=1):
    canvas = Canvas(pixel, paper, finer=finer)
    for room, colour in zip(ROOMS, floors, strict=False):
        canvas.box(room, colour)
    for wall in WALLS:
        canvas.box(wall, walls, thickness / 2)
    canvas.box(PILLAR * 2, walls, 0.2)
    return canvas


def scanned(solid, poses, degrees, pixel=0.05, reach=12.0):
    """A saved map's grey levels after one laser scan from each pose, with so many degrees between rays."""
    grey = np.full(solid.shape, 205, np.uint8)
    steps = np.arange(0, reach / pixel, 0.4)
    for number, (x, y) in enumerate(poses):
        for angle in np.radians(np.arange(0.37 * number, 360, degrees)):
            rows = (y / pixel + steps * math.sin(angle)).astype(int).clip(0, len(solid) - 1)
            columns = (x / pixel + steps * math.cos(angle)).astype(int).clip(0, solid.shape[1] - 1)
            hit = int(solid[rows, columns].argmax()) or len(steps)
            grey[rows[:hit], columns[:hit]] = 254
            grey[rows[hit : hit + 1], columns[hit : hit + 1]] = 0
    return grey


def described(image, pixel=0.05):
    """Write a map's YAML file for an image."""
    path = image.with_suffix(".yaml")
    path.write_text(f"image: {image.name}\nresolution: {pixel}\norigin: [0, 0, 0]\n")
    return path


def corner_door(pixel=0.025, hollow=False, sill=True, jamb=0.05, leaf=0.8, thickness=0.15, crossing=True):
    """A door in the wall y = 3.75 whose leaf opens against the wall x = 4.5, which may end at the door."""
    canvas, half, pen = Canvas(pixel, "white", (9, 7.5), finer=2), thickness / 2, max(pixel * 0.75, 0.015)
    walls = [(1, 1, 8, 1), (1, 6.5, 8, 6.5), (1, 1, 1, 6.5), (8, 1, 8, 6.5), (1, 3.75, 4.5, 3.75)]
    walls.append((4.5, 2.5 if crossing else 3.75, 4.5, 6.5))
    for colour, margin in [("black", half), ("white", half - pen)][: 1 + hollow]:
        for wall in walls:
            canvas.box(wall, colour, margin)
    x, y = 4.5 - half - jamb, 3.75 + half
    canvas.box((x - leaf, y - thickness - 0.02, x, y + 0.02), "white")
    for end in (x - leaf, x):
        canvas.line([(end, y), (end, y - thickness)], "black", pen)
    for face in (y, y - thickness) if sill else ():
        canvas.line([(x - leaf, face), (x, face)], "black", pen)
    arc = [
        (x + leaf * math.cos(turn), y + leaf * math.sin(turn)) for turn in np.linspace(math.pi, math.pi / 2)
    ]
    canvas.line([*arc, (x, y)], "black", pen)
    return canvas


def turned_over(picture, point, pixel, way):
    """A picture in one of its eight orientations, and where a point in metres then lies."""
    grey, (x, y) = np.asarray(picture.convert("L"))[::-1], point
    height, width = np.multiply(grey.shape, pixel)
    if way & 1:
        grey, x = grey[:, ::-1], width - x
    if way & 2:
        grey, y = grey[::-1], height - y
    if way & 4:
        grey, x, y = grey.T, y, x
    return Image.fromarray(np.ascontiguousarray(grey[::-1])), (x, y)
