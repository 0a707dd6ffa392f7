"""Map a building with robots that only hear beacons, and work with such maps. This needs no ROS.

A *beacon* is a radio transmitter at a fixed place, and a *landmark* is a beacon as a robot knows it: an
address with no position. The *map* records which landmarks were heard together.

>>> import landmark_complex as lc
>>> floor = lc.read_floor(lc.EXAMPLE_FLOOR)
>>> beacons = lc.plan_beacons(floor)
>>> site = lc.Simulator(floor, beacons).explore()
>>> len(site.landmarks) == len(beacons), len(site.holes())
(True, 2)

Every function raises `InputError` for input that it cannot use.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from landmark_complex._deliveries import Deliveries, Delivery
    from landmark_complex._floors import EXAMPLE_FLOOR, plan_beacons, read_beacons, read_floor, write_beacons
    from landmark_complex._jobs import Job
    from landmark_complex._maps import Estimate, Hole, Map, open_map, replay
    from landmark_complex._robots import Robot
    from landmark_complex._server import Server
    from landmark_complex._simulator import Simulator
    from lc_core.errors import InputError
    from lc_core.landmarks import format_landmark, parse_landmark
    from lc_mapper.fleet.unattended.alerts import Alert
    from lc_mapper.missions.policies.plugged_in import Fleet
    from lc_mapper.replay.localisers import Fingerprints, Moment
    from lc_navigation.protocol import Code, Outcome, Route, Task, TaskKind
    from lc_navigation.state.robot import Command
    from lc_navigation.topological.navigators.plugged_in import Controls
    from lc_placement.beacons import Beacon
    from lc_placement.floor import Floor
    from lc_sensing.packets import Packet
    from lc_sensing.percept import LEFT, RIGHT, UNKNOWN, Percept
    from lc_sensing.plugged_in import PacketSource
    from lc_sim.comparing import NavigatorScore, PolicyScore
    from lc_sim.scoring import Trip

__all__ = [
    "EXAMPLE_FLOOR",
    "LEFT",
    "RIGHT",
    "UNKNOWN",
    "Alert",
    "Beacon",
    "Code",
    "Command",
    "Controls",
    "Deliveries",
    "Delivery",
    "Estimate",
    "Fingerprints",
    "Fleet",
    "Floor",
    "Hole",
    "InputError",
    "Job",
    "Map",
    "Moment",
    "NavigatorScore",
    "Outcome",
    "Packet",
    "PacketSource",
    "Percept",
    "PolicyScore",
    "Robot",
    "Route",
    "Server",
    "Simulator",
    "Task",
    "TaskKind",
    "Trip",
    "format_landmark",
    "open_map",
    "parse_landmark",
    "plan_beacons",
    "read_beacons",
    "read_floor",
    "replay",
    "write_beacons",
]

# A name is imported when it is first used, so that a plug-in on a robot does not load SciPy.
_HOMES = {
    "landmark_complex._deliveries": "Deliveries Delivery",
    "landmark_complex._floors": "EXAMPLE_FLOOR plan_beacons read_beacons read_floor write_beacons",
    "landmark_complex._jobs": "Job",
    "landmark_complex._maps": "Estimate Hole Map open_map replay",
    "landmark_complex._robots": "Robot",
    "landmark_complex._server": "Server",
    "landmark_complex._simulator": "Simulator",
    "lc_core.errors": "InputError",
    "lc_core.landmarks": "format_landmark parse_landmark",
    "lc_mapper.fleet.unattended.alerts": "Alert",
    "lc_mapper.missions.policies.plugged_in": "Fleet",
    "lc_mapper.replay.localisers": "Fingerprints Moment",
    "lc_navigation.state.robot": "Command",
    "lc_navigation.topological.navigators.plugged_in": "Controls",
    "lc_navigation.protocol": "Code Outcome Route Task TaskKind",
    "lc_placement.beacons": "Beacon",
    "lc_placement.floor": "Floor",
    "lc_sensing.packets": "Packet",
    "lc_sensing.percept": "LEFT RIGHT UNKNOWN Percept",
    "lc_sensing.plugged_in": "PacketSource",
    "lc_sim.comparing": "NavigatorScore PolicyScore",
    "lc_sim.scoring": "Trip",
}

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(importlib.import_module(home), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
