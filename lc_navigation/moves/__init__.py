"""Ways to move that need no map.

They are the paper's `arcs`, `walks`, `feeling` along walls, `sliding` past things, `manoeuvres` by dead
reckoning, and `making_way`.
"""
