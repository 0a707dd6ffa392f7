"""Reading floor plans, and where to put beacons.

This package is internal. Programs use `landmark_complex`.
"""

from lc_core.former_paths import keep_former_paths

keep_former_paths(__name__, modules={"visibility": "lc_mapper.plans.visibility"})

__all__: list[str] = []
