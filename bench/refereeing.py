"""Running the outside referee on a product in this folder."""

import json
import os
import sys
import tempfile
from pathlib import Path

from common import data, measured


def refereed(product, plan, beacons, *flags, **environment):
    """The referee's score from the plan, and the figures that the product writes to the file LC_FIGURES."""
    path = f"{Path(__file__).parent.absolute()}{os.pathsep}{os.environ.get('PYTHONPATH', '')}"
    with tempfile.NamedTemporaryFile() as figures:
        environment |= {"PYTHONPATH": path, "LC_FIGURES": figures.name}
        settings = (f"{name}={value}" for name, value in environment.items())
        referee = sys.executable, data() / "referee.py", plan, beacons, "--plan", "--product", product
        return measured("env", *settings, *referee, *flags).result | json.load(figures)
