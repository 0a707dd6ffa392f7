"""The map and the server that keeps it.

Each folder imports only those that are named before it here. `charting` makes an atlas from keyframes, and
`plans` does so on a floor plan. `map` holds that with the complex, and stores both. `routes` and `holes` read
the map, and `replay` makes one from a log. `missions` say what robots do next, the `fleet` leads them, and
`views` draw it all. `ros` is the node.
This package is internal. Programs use `landmark_complex`.
"""

from lc_core.former_paths import keep_former_paths

keep_former_paths(
    __name__,
    folders={
        "drawing": ".views",
        "exports": ".views",
        "map_file": ".map.file",
        "policies": ".missions.policies",
        "policies.agendas": ".missions.policies.agendas",
        "radio_places": ".charting",
        "site": ".map",
        "upkeep": ".fleet.upkeep",
        "work": ".missions",
    },
    modules={
        "assignment": ".missions.policies.assignment",
        "complex": ".map.complex",
        "coordinator": ".fleet.coordinator",
        "exports.writers": ".views.exports",
        "fleet.member": ".missions.member",
        "fleet.missions": ".missions.mission",
        "frontiers": ".missions.policies.frontiers",
        "graph": ".routes.graph",
        "harmonic": ".holes.harmonic",
        "intake": ".fleet.intake",
        "radio_places.cartographer": ".map.cartographer",
        "radio_places.charting": ".charting.chart",
        "radio_places.closed_discs": ".map.closed_discs",
        "radio_places.following": ".replay.following",
        "radio_places.keyframe_log": ".map.keyframe_log",
        "radio_places.log_ticks": ".replay.log_ticks",
        "radio_places.tables": ".map.file.place_tables",
        "site_map": ".map.site_map",
        "store": ".map.file.store",
        "upkeep.replacing": ".map.replacing",
        "work.traffic": ".fleet.traffic",
        "work.turns": ".fleet.turns",
    },
)
