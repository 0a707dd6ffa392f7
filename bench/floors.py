"""A floor that is larger than any of the data set."""

import numpy as np
import yaml
from PIL import Image

from common import RESULTS, floor
from lc_placement.floor_reader import read_floor


def ten_hospitals():
    """Copies of the hospital side by side, joined by a corridor."""
    one = read_floor(floor("aws_hospital")[0])
    rows, columns = np.nonzero(one.reachable)
    free = np.tile(one.free[:, columns.min() - 10 : columns.max() + 10], 10)
    free[round(rows.mean()) :][:30, 40:-40] = True
    Image.fromarray(free[::-1].astype(np.uint8) * 254).save(RESULTS / "ten.png")
    (RESULTS / "ten.yaml").write_text(yaml.safe_dump({"image": "ten.png", "resolution": one.resolution}))
    return RESULTS / "ten.yaml"
