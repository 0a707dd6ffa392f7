# The simulations' floor: a corridor round a closed core, with rooms off it.
image: loop.png
resolution: 0.05
origin: [0.0, 0.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
