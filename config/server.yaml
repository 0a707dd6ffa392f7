# For server.launch.py. Copy it, change it and pass it as params:=FILE.
# docs/parameters.md lists every parameter with its default; an active line here overrides that.
/**/complex_server:
  ros__parameters:
    colour_by: count      # or owner, for each robot's Voronoi cell
    # surveyed: true      # draw at the beacon list's positions
    # robot_timeout: 8.0  # seconds
