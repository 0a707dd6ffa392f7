"""The map and its uses: the complex, its store, routes, frontiers and the swarm."""
