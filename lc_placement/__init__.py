"""Reading floor plans, and where to put beacons.

`planning` chooses the planner. By sight, `optimiser` fills a `cover` of `poses` from `spots`, links the
beacons in a `roadmap` with `bridges`, and closes the holes of the `true_complex` with `patches`. Then
`certificate` checks the result. `filtration` is the paper's method, and `radio_places/` plans by levels.

This package is internal. Programs use `landmark_complex`.
"""

from lc_core.former_paths import keep_former_paths

keep_former_paths(__name__, modules={"visibility": "lc_mapper.plans.visibility"})

__all__: list[str] = []
