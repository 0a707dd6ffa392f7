"""What runs on a robot.

Each folder imports only those that are named before it here. `motion` tells how the robot moved, and
`protocol` what it says to the server. `places` tells where it is, `contact` what it feels, and `power` keeps
it charged. `state` is what a behaviour works with. `moves` need no map, `trips` drive to a place, and
`topological` goes from landmark to landmark. The `brain` chooses among them, `safety` guards the wheels, and
`server_link` speaks with the server. `esp32` is a base with no computer, and `ros` has the nodes. Programs
use `outcomes`, `ros.client` and `ros.fleet_client`. The rest is internal.
"""

from lc_core.former_paths import keep_former_paths

keep_former_paths(
    __name__,
    folders={
        "hearing": ".topological.hearing",
        "hearing.radio_places": ".places",
        "homing": ".topological.homing",
        "navigators": ".topological.navigators",
    },
    modules={
        "arcs": ".moves.arcs",
        "behaviours": ".brain.behaviours",
        "brain.memory": ".state.memory",
        "brain.reckoning": ".motion.dead_reckoning",
        "brain.robot": ".state.robot",
        "contact.struggle": ".safety.jams",
        "driver": ".safety.driver",
        "governor": ".safety.governor",
        "hearing.detection": ".brain.detection",
        "hearing.hopping": ".topological.navigators.hopping",
        "hearing.radio_places.cost_to_go": ".trips.cost_to_go",
        "hearing.radio_places.kind": ".brain.by_places",
        "hearing.radio_places.petals": ".trips.petals",
        "hearing.radio_places.situation": ".trips.steering",
        "hearing.radio_places.soundings": ".places.sensor_model",
        "hearing.radio_places.steering": ".trips.steering",
        "hearing.radio_places.trip": ".trips.trip",
        "hearing.sketching": ".topological.navigators.spots",
        "navigators.making_way": ".moves.making_way",
        "outbox": ".server_link.outbox",
        "paper_navigator": ".topological.navigators.paper",
        "pilot": ".brain.pilot",
        "protocol.ros.sketches": ".protocol.ros.local_maps",
        "protocol.sketch": ".protocol.local_maps",
        "robot": ".state.robot",
        "ros.uplink": ".ros.server_link",
        "server_link.liaison": ".server_link.uplink",
        "walks": ".moves.walks",
    },
)
