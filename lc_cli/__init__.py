"""The lc command, its pictures and the demo.

This package is internal: any release may change it.
"""

__all__: list[str] = []
