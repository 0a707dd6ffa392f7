"""The image of a map_server map, as grey levels."""

import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from lc_sensing.errors import InputError

LARGEST_IMAGE = 40_000_000  # pixels


def read_grey(path: Path) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
    """Luma from 0 to 255, and where the image is fully opaque. The first row is the bottom one."""
    too_large = f"{path}: more than {LARGEST_IMAGE:,} pixels; crop it or save it at a coarser resolution"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            image = Image.open(path)
        with image:
            if image.width * image.height > LARGEST_IMAGE:
                raise InputError(too_large)
            grey, opaque = _decode(image)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(too_large) from None
    except (OSError, ValueError, SyntaxError) as error:
        cause = getattr(error, "strerror", None) or f"not a readable image ({error})"
        raise InputError(f"{path}: {cause}") from error
    return grey[::-1], opaque[::-1]


def _decode(image: Image.Image) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
    if image.mode.startswith("I"):  # 16 bits, which Pillow's convert would clip instead of scale
        levels = np.asarray(image)
        opaque = levels != image.info.get("transparency", -1)
        return np.round(levels / 257).clip(0, 255).astype(np.uint8), opaque
    if "A" in image.mode or "transparency" in image.info:
        colours = image.convert("RGBA")
        return np.asarray(colours.convert("L")), np.asarray(colours.getchannel("A")) == 255
    return np.asarray(image.convert("L")), np.ones((image.height, image.width), bool)
