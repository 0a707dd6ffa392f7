"""What the two simulation launch files share. It is apart, since it imports scipy and a robot need not."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from launch.actions import LogInfo
from launch_ros.actions import Node

from lc_cli.ros.launching import PARAMS, Arguments, Values, arguments_of, config, node, rviz, within
from lc_core.errors import InputError
from lc_placement.beacons import write_beacons
from lc_placement.floor_reader import FloorSettings, read_floor
from lc_placement.planning import plan_beacons
from lc_placement.starting import start_from_files
from lc_sensing.settings import Footprint
from lc_sim.settings import LOOP_FLOOR, FleetSettings, SensingSettings, robot_name


def simulation_arguments() -> Arguments:
    return {
        "namespace": ("", "for the whole simulation, which then has a clock of its own there"),
        "map": (str(LOOP_FLOOR), "the floor, as a map_server YAML file"),
        "beacons": ("", "the beacon list; empty plans one"),
        "database": ("", "the map to resume from or to create; empty makes a temporary one"),
        "plan": (False, "give the server the floor as its plan, so that robots need not explore"),
        "trace": ("", "a CSV file to write the true poses to"),
        **arguments_of(FleetSettings, "robots"),
        **arguments_of(SensingSettings, "sensor", "seed"),
        **arguments_of(Footprint, "range", "fov"),
        **arguments_of(FloorSettings, "robot_radius"),
        "rviz": (False, "start RViz"),
        **PARAMS,
    }


def simulated_node(
    executable: str, values: Values, parameters: Values, robot: str = "", files: Sequence[Path] = ()
) -> Node:
    """The launch ends with any but a robot's. Simulations side by side must not share a clock."""
    namespace = namespace_of(values)
    return node(
        executable, values, parameters, within(namespace, robot), files, not robot, within(namespace, "clock")
    )


def namespace_of(values: Values) -> str:
    return within(values["site"], values["namespace"])


def simulated_fleet(values: Values, base: str) -> tuple[Path, Values, list[Any]]:
    """A scratch folder, the simulator's parameters, and the server, the controllers and RViz."""
    folder = Path(tempfile.mkdtemp(prefix="landmark_complex_"))
    footprint = Footprint(values["range"], values["fov"])
    site = {
        name: values[name]
        for name in ("map", "beacons", "trace", "robots", "sensor", "seed", "range", "fov", "robot_radius")
    }
    if not site["beacons"]:
        site["beacons"] = folder / "beacons.csv"
        floor = read_floor(Path(site["map"]), FloorSettings(values["robot_radius"]))
        write_beacons(site["beacons"], plan_beacons(floor, footprint, values["sensor"]))
    server = {
        "database": values["database"] or folder / "map.db",
        "beacons": site["beacons"],
        "surveyed": True,
    }
    if values["plan"]:
        if values["sensor"] != "measured":
            raise InputError("plan:=true needs the levels of sensor:=measured")
        start_from_files(server["database"], site["map"], site["beacons"], values["robot_radius"])
    controller = {
        "use_sim_time": True,
        "range": footprint.range,
        "fov": footprint.fov,
        "server": namespace_of(values),
    }
    return (
        folder,
        site,
        [
            LogInfo(msg=f"beacons: {site['beacons']}; map: {server['database']}"),
            simulated_node("complex_server", values, {**server, "use_sim_time": True}),
            *(
                simulated_node(
                    "controller", values, controller, robot_name(number), [config(f"bases/{base}.yaml")]
                )
                for number in range(FleetSettings(values["robots"]).robots)
            ),
            *(rviz(namespace_of(values)) if values["rviz"] else []),
        ],
    )
