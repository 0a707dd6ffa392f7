"""The map and its uses: the complex, its store, routes, frontiers and the swarm.

This package is internal: any release may change it.
"""

__all__: list[str] = []
