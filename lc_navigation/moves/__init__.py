"""Ways to move that need no map: the paper's `arcs`, `walks`, `manoeuvres`, `sliding` and `making_way`."""
