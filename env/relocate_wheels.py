"""Point the ROS wheels' CMake files at this Python instead of the one they were built with."""

import re
import sys
import sysconfig
from pathlib import Path

import numpy as np

BUILDER = r"/opt/python/[\w.-]+"
REPLACEMENTS = {
    BUILDER + r"/lib/python[\d.]+/site-packages/numpy/_?core/include": np.get_include(),
    BUILDER + r"/include/python[\d.]+": sysconfig.get_path("include"),
    BUILDER: sys.prefix,
}

for path in Path(sys.prefix, "share").rglob("*.cmake"):
    text = path.read_text()
    if "/opt/python/" in text:
        for pattern, folder in REPLACEMENTS.items():
            text = re.sub(pattern, folder, text)
        path.write_text(text)
