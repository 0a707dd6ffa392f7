"""Floor plans, visibility and where to put beacons.

This package is internal: any release may change it.
"""

__all__: list[str] = []
