"""Writing a floor as a map_server map."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import yaml
from PIL import Image

from lc_core.files.text import replacing
from lc_placement.floor import Mask
from lc_placement.map_image import FREE_GREY, UNKNOWN_GREY
from lc_placement.map_yaml import MapDescription
from lc_placement.survey import SurveyedFloor


def image_beside(path: Path) -> Path:
    return path.with_suffix(".png")


def write_floor(path: Path, floor: SurveyedFloor) -> None:
    """The YAML file, and its image beside it. What is outdoors is written as unknown."""
    write_grid(path, floor.free, floor.survey.outdoors, floor.resolution, floor.origin)


def write_grid(
    path: Path, free: Mask, unknown: Mask | None, resolution: float, origin: Sequence[float]
) -> None:
    grey = free * np.uint8(FREE_GREY)
    if unknown is not None:
        grey[unknown] = UNKNOWN_GREY
    entries = {
        "image": image_beside(path).name,
        "mode": MapDescription.mode,
        "resolution": float(resolution),
        "origin": list(map(float, origin)),
        "negate": 0,
        "occupied_thresh": MapDescription.occupied_thresh,
        "free_thresh": MapDescription.free_thresh,
    }
    with replacing(path) as text, replacing(image_beside(path)) as image:
        Image.fromarray(grey[::-1]).save(image, "PNG")
        text.write_text(yaml.safe_dump(entries, sort_keys=False, default_flow_style=None), encoding="utf-8")
