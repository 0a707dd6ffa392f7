"""Gazebo with a world made from the floor plan, the server and a controller for each robot."""

import os
import shlex
import shutil
from pathlib import Path

from ament_index_python.packages import get_package_share_path
from launch.actions import GroupAction, IncludeLaunchDescription, Shutdown
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node

from lc_cli.ros.launching import arguments_of, describe_launch, on_humble
from lc_cli.ros.simulated_fleet import namespace_of, simulated_fleet, simulated_node, simulation_arguments
from lc_placement.beacons import read_beacons
from lc_placement.floor_reader import FloorSettings, read_floor
from lc_sim.gazebo.tether import tether
from lc_sim.gazebo.world import GazeboSettings, write_world
from lc_sim.settings import FleetSettings


def actions(values):
    folder, site, fleet = simulated_fleet(values, "gazebo")
    floor = read_floor(Path(site["map"]), FloorSettings(values["robot_radius"]))
    beacons = read_beacons(Path(site["beacons"]), floor)
    settings = GazeboSettings(values["gazebo"], values["speed"])
    robots = FleetSettings(values["robots"])
    # Gazebo's clock would wake every node at each step of the physics, so gazebo_sensors gives /clock.
    world, bridge = write_world(
        folder, floor, beacons, robots, settings, values["seed"], values["sensor"], clock=False
    )
    # A partition of its own keeps this world apart from any other Gazebo.
    transport = {"IP": "127.0.0.1", "PARTITION": folder.name}
    environment = {
        f"{prefix}_{name}": os.environ.get(f"{prefix}_{name}", value)
        for prefix in ("GZ", "IGN")
        for name, value in transport.items()
    }
    return [
        # Started as one, the server would wait for a single message from the window, which can get lost.
        gazebo(f"-r -s {shlex.quote(str(world))}", environment),
        *([] if values["headless"] else [gazebo("-g", environment)]),
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            namespace=namespace_of(values),
            additional_env=environment,
            parameters=[{"config_file": str(bridge)}],
            output="screen",
            prefix=shlex.join(tether()),
            exec_name="parameter_bridge",  # or the log would call it python
            on_exit=Shutdown(reason="parameter_bridge ended"),
        ),
        simulated_node("gazebo_sensors", values, site),
        *fleet,
    ]


def gazebo(gz_args, environment):
    """ros_gz_sim's own launch. It runs Gazebo through a shell, so words are quoted once more for that."""
    # A shell that stayed would pass no signal on, and would outlive a killed launch.
    settings = [f"{name}={value}" for name, value in environment.items()]
    prefix = shlex.join(["exec", "env", *map(shlex.quote, [*settings, *tether()])])
    source = PythonLaunchDescriptionSource(
        str(get_package_share_path("ros_gz_sim") / "launch/gz_sim.launch.py")
    )
    arguments = {"gz_args": gz_args, "on_exit_shutdown": "true"}
    return GroupAction(
        [IncludeLaunchDescription(source, launch_arguments=arguments.items())],
        launch_configurations={"launch-prefix": prefix, "launch-prefix-filter": ""},
    )


def generate_launch_description():
    fortress = on_humble() or (shutil.which("ign") and not shutil.which("gz"))
    arguments = {
        **simulation_arguments(),
        **arguments_of(GazeboSettings, "speed"),
        "gazebo": (
            "fortress" if fortress else "harmonic",
            "harmonic, which also suits later releases, or fortress",
        ),
        "headless": (False, "run Gazebo without its window"),
    }
    return describe_launch(arguments, actions)
