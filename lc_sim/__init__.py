"""The kinematic simulator: the only place that knows where a robot is.

This package is internal: any release may change it.
"""

__all__: list[str] = []
