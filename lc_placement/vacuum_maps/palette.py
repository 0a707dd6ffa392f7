"""Which colours of a picture stand for its background, its floors and its walls."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from lc_placement.floor import Mask
from lc_placement.map_image import Picture
from lc_placement.masks import border_of, grown, joined_to_edge, shrunk

Colours = NDArray[np.int16]  # the last axis holds luma, and the blue and red chroma around 0

CLEAR = np.array([-255, 0, 0], np.int16)  # stands for a transparent pixel, and is far from every colour
GREYISH = 14  # levels of chroma up to which a colour counts as grey; slate grey has 11
_LEAST_ALPHA = 64  # of 255; a fainter pixel is a shadow, and counts as transparent
_SAME = 7  # levels by which the pixels of one flat colour may differ, after JPEG
_MOST_COLOURS = 40  # flat colours that are told apart; more than a home has rooms
_ROOM = 0.7  # metres along the square that a floor's colour must largely fill
_DENSE = 0.4  # share of that square; a path that is drawn over the floor hides the rest
_SMALLEST_FLOOR = 0.3  # square metres of such squares' middles; a closet has that, and an icon has less
_RIM = 0.08  # metres inside the background in which the outer walls lie
_HALO, _JPEG_BLOCK = 0.1, 8  # metres and pixels that together hold a wall and the ringing outside it
_ON_RIM = 0.04  # share of the rim that a wall's colour must have
_ENRICHED = 2.0  # times as common on the rim as indoors that a wall's colour is
_BLACK, _DARK = 30, 125  # luma below which no colour is a floor, and below which no grey is one among colours


class Palette(NamedTuple):
    """Where the background and the floors are, and the colours of the walls."""

    background: Mask  # the pixels with the background's colour, wherever they are
    outside: Mask  # those of them that surround the building
    floor: Mask  # the pixels with a floor's colour
    walls: Colours
    lossy: bool  # whether it was compressed as JPEG is


def colours_of(picture: Picture, step: int) -> Colours:
    """The picture's colours, with blocks of step by step pixels averaged."""
    image = Image.fromarray(picture.grey if picture.rgb is None else picture.rgb).convert("RGB")
    if picture.alpha is not None:
        image.putalpha(Image.fromarray(picture.alpha))
    image = image.reduce(step)
    colours: Colours = np.asarray(image.convert("RGB").convert("YCbCr")) - np.array([0, 128, 128], np.int16)
    if picture.alpha is not None:
        colours[np.asarray(image.getchannel("A")) < _LEAST_ALPHA] = CLEAR
    return colours


def chroma(colours: Colours) -> NDArray[np.int16]:
    """How far from grey the colours are."""
    return np.asarray(np.maximum(abs(colours[..., 1]), abs(colours[..., 2])))


def find_palette(colours: Colours, pixel: float) -> Palette | None:
    """None if no area stands out from the background by its colour."""
    flat, numbers = _flat_colours(colours)
    background = np.isin(numbers, _background_numbers(colours, numbers))
    outside, inside = joined_to_edge(background), ~background
    rim = grown(np.pad(outside, 1, constant_values=True), max(_RIM / pixel, 1.5))[1:-1, 1:-1] & inside
    if not rim.any():
        return None
    areas = np.bincount(numbers[inside], minlength=len(flat) + 1)
    on_rim = np.bincount(numbers[rim], minlength=len(flat) + 1) / np.count_nonzero(rim)
    at_walls = (on_rim >= _ON_RIM) & (on_rim >= _ENRICHED * areas / areas.sum())
    floors = [
        number
        for number in np.flatnonzero(areas[:-1] * pixel**2 >= _ROOM**2)
        if flat[number, 0] >= _BLACK and _fills_rooms(numbers == number, pixel, at_walls[number])
    ]
    if floors and chroma(flat[floors[0]]) > GREYISH:
        floors = [one for one in floors if chroma(flat[one]) > GREYISH or flat[one, 0] >= _DARK]
    if not floors:
        return None
    floor = np.isin(numbers, floors)
    lossy = _is_lossy(colours)
    walls = [] if lossy else [flat[one] for one in np.flatnonzero(at_walls[:-1]) if one not in floors]
    lining = (grown(outside, _HALO / pixel + _JPEG_BLOCK) & inside if lossy else rim) & ~floor
    if np.count_nonzero(lining) > 0.25 * np.count_nonzero(rim):
        walls += _spread_walls(*(colours[mask] for mask in (lining, floor, background)))
    return Palette(background, outside, floor, np.array(walls, np.int16).reshape(-1, 3), lossy)


def _spread_walls(lining: Colours, floor: Colours, background: Colours) -> list[Colours]:
    """JPEG and smoothing spread a thin wall over many colours, of which its own stand out most."""
    lining = lining[lining[:, 0] != CLEAR[0]]
    if not (len(lining) and len(background)):
        return []
    from_floor, from_background = (abs(lining[:, 0] - np.median(one[:, 0])) for one in (floor, background))
    farthest = [from_floor >= np.percentile(from_floor, 70)]
    if np.median(from_background[farthest[0]]) < 2 * _SAME:  # those may be only the background's ringing
        from_both = np.minimum(from_floor, from_background)
        farthest.append(from_both >= np.percentile(from_both, 85))
    return [np.median(lining[chosen], axis=0) for chosen in farthest]


def _is_lossy(colours: Colours) -> bool:
    """JPEG leaves many small steps between neighbours, and smears colours more than brightness."""
    steps = abs(np.diff(colours[..., 0], axis=1))
    return bool(np.count_nonzero((steps > 0) & (steps <= 6)) > np.count_nonzero(steps > 6))


def _flat_colours(colours: Colours) -> tuple[Colours, NDArray[np.uint8]]:
    """The commonest colours, and each pixel's number among them. All other pixels get the next number."""
    codes = (colours + np.int16(255)).astype(np.int32) @ np.array([1 << 18, 1 << 9, 1], np.int32)
    _, first, inverse, counts = np.unique(codes, return_index=True, return_inverse=True, return_counts=True)
    distinct = colours.reshape(-1, 3)[first]
    numbers, flat = np.full(len(distinct), _MOST_COLOURS, np.uint8), list[Colours]()
    while len(flat) < _MOST_COLOURS and counts.any():
        flat.append(distinct[counts.argmax()])
        same = (abs(distinct - flat[-1]).max(axis=1) <= _SAME) & (counts > 0)
        numbers[same], counts[same] = len(flat) - 1, 0
    return np.array(flat), np.minimum(numbers, len(flat))[inverse].reshape(codes.shape)


def _background_numbers(colours: Colours, numbers: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """The colours of the longest stretch of the picture's edge that has no step, so a gradient counts too."""
    steps = abs(np.diff(border_of(colours), axis=0)).max(axis=1) > _SAME
    stretches, edge = np.concatenate([[0], np.cumsum(steps)]), border_of(numbers)
    longest = edge[stretches == np.bincount(stretches).argmax()]
    commonest = np.bincount(edge).argmax()
    found = np.unique(longest) if commonest in longest else np.array([commonest], np.uint8)
    return np.asarray(found[found < _MOST_COLOURS])


def _fills_rooms(mask: Mask, pixel: float, at_walls: bool) -> bool:
    """A colour that lines the outer walls must be mostly wide, since walls are thick here and there too."""
    if at_walls:
        return bool(shrunk(mask, _ROOM / 4 / pixel).sum() > 0.4 * mask.sum())
    step = max(int(_ROOM / 14 / pixel), 1)
    density = ndimage.uniform_filter(
        mask[::step, ::step].astype(np.float32), round(_ROOM / pixel / step) or 1
    )
    return bool(np.count_nonzero(density > _DENSE) * (pixel * step) ** 2 >= _SMALLEST_FLOOR)
