"""The image of a map or of a drawing."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps, UnidentifiedImageError

from lc_core.errors import InputError
from lc_core.files.kinds import FileKind, kind_of
from lc_placement.floor_kinds import refusal

Grey = NDArray[np.uint8]

FREE_GREY, UNKNOWN_GREY = 254, 205  # the grey levels of free and of unknown cells, as map savers write them
_LARGEST_IMAGE = 40_000_000  # pixels in an image; a larger one could exhaust the memory
_ORIENTATION = 0x0112  # the EXIF tag that says how a photo is to be turned
_LIGHT_INK = 160  # grey level above which all lines of a picture need a dark ground to be seen


class Picture(NamedTuple):
    """The first row is the bottom one."""

    grey: Grey  # luma
    alpha: Grey | None = None  # None if it is opaque
    rgb: Grey | None = None  # None if it has only greys

    def on_paper(self) -> Grey:
        """With plain paper behind whatever is transparent."""
        if self.alpha is None or not self.alpha.any():
            return self.grey
        shown = Image.new("L", self.grey.shape[::-1], 0 if self._has_light_ink() else 255)
        shown.paste(Image.fromarray(self.grey), mask=Image.fromarray(self.alpha))
        return np.asarray(shown)

    def as_dark_ink(self) -> Grey:
        """The same, with light lines turned into dark ones on white."""
        return 255 - self.on_paper() if self._has_light_ink() else self.on_paper()

    def _has_light_ink(self) -> bool:
        if self.alpha is None or not self.alpha.any():
            return False
        return bool(self.grey[self.alpha > self.alpha.max() // 2].min() > _LIGHT_INK)


def read_picture(path: Path, upright: bool = True) -> Picture:
    """If `upright`, it is turned as its EXIF data say, as a viewer does and a map server does not."""
    with _opened(path) as image:
        turned = upright and image.getexif().get(_ORIENTATION, 1) != 1
        grey, alpha, rgb = _decode((ImageOps.exif_transpose(image) or image) if turned else image)
    alpha = None if alpha is None or alpha.min() == 255 else alpha[::-1]
    rgb = None if rgb is None or (rgb[..., 1:] == rgb[..., :1]).all() else rgb[::-1]
    return Picture(grey[::-1], alpha, rgb)


@contextmanager
def _opened(path: Path) -> Iterator[Image.Image]:
    """Whatever goes wrong with the image, also while it is decoded, becomes an InputError."""
    too_large = f"{path}: more than {_LARGEST_IMAGE:,} pixels; crop it or save it at a coarser resolution"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Pillow's, on large images and on damaged EXIF data
            with _open(path) as image:
                if image.width * image.height > _LARGEST_IMAGE:
                    raise InputError(too_large)
                yield image
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(too_large) from None
    except (OSError, ValueError, SyntaxError) as error:
        if isinstance(error, UnidentifiedImageError) and (kind := kind_of(path)) is not FileKind.IMAGE:
            raise refusal(path, kind, "a readable image", "give a PNG, JPEG or PGM file") from None
        cause = getattr(error, "strerror", None) or f"not a readable image ({error})"
        raise InputError(f"{path}: {cause}") from error


def _open(path: Path) -> Image.Image:
    """Pillow before 9.2 does not know PGM's text form, so that is rewritten as the binary one."""
    try:
        return Image.open(path)
    except UnidentifiedImageError:
        with path.open("rb") as file:
            if file.read(2) != b"P2" or path.stat().st_size > 4 * _LARGEST_IMAGE:
                raise
            numbers = np.fromstring(re.sub(rb"#.*", b"", file.read()).decode(), np.int32, sep=" ")
        width, height, white = numbers[:3]
        levels = np.round(numbers[3:] * 255.0 / max(white, 1)).astype(np.uint8)
        return Image.open(io.BytesIO(b"P5 %d %d 255 " % (width, height) + levels.tobytes()))


def _decode(image: Image.Image) -> Picture:
    """The first row is still the top one."""
    if image.mode.startswith("I"):  # 16 bits, which Pillow's convert would clip instead of scale
        levels = np.asarray(image)
        alpha = (levels != image.info.get("transparency", -1)) * np.uint8(255)
        return Picture(np.round(levels / 257).clip(0, 255).astype(np.uint8), alpha)
    only_greys = image.mode in ("1", "L", "LA", "F")
    if "A" in image.mode or "transparency" in image.info:
        image = image.convert("RGBA")
    return Picture(
        np.asarray(image.convert("L")),
        np.asarray(image.getchannel("A")) if image.mode == "RGBA" else None,
        None if only_greys else np.asarray(image.convert("RGB")),
    )
