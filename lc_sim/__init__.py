"""The built-in simulator: the only place that knows where a robot is.

This package is internal. Programs use `landmark_complex`.
"""

__all__: list[str] = []
