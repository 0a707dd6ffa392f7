"""Gazebo with a world made from the floor plan, the server and a controller for each robot."""

import os
import shlex
import shutil
from pathlib import Path

from ament_index_python.packages import get_package_share_path
from launch.actions import IncludeLaunchDescription, SetEnvironmentVariable
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node

from lc_cli.ros.launching import arguments_of, describe_launch, node, on_humble
from lc_cli.ros.simulated_fleet import simulated_fleet, simulation_arguments
from lc_placement.beacons import read_beacons
from lc_placement.floor_reader import FloorSettings, read_floor
from lc_sim.gazebo.world import GazeboSettings, write_world
from lc_sim.settings import FleetSettings


def actions(values):
    folder, site, fleet = simulated_fleet(values, "gazebo")
    floor = read_floor(Path(site["map"]), FloorSettings(values["robot_radius"]))
    beacons = read_beacons(Path(site["beacons"]), floor)
    settings = GazeboSettings(values["gazebo"], values["speed"])
    world, bridge = write_world(
        folder, floor, beacons, FleetSettings(values["robots"]), settings, values["seed"], values["sensor"]
    )
    gz_args = f"-r {'-s ' if values['headless'] else ''}{shlex.quote(str(world))}"  # ros_gz_sim uses a shell
    # A partition of its own keeps this world apart from any other Gazebo.
    transport = {"IP": "127.0.0.1", "PARTITION": folder.name}
    return [
        *(
            SetEnvironmentVariable(f"{prefix}_{name}", os.environ.get(f"{prefix}_{name}", value))
            for prefix in ("GZ", "IGN")
            for name, value in transport.items()
        ),
        IncludeLaunchDescription(
            PythonLaunchDescriptionSource(
                str(get_package_share_path("ros_gz_sim") / "launch/gz_sim.launch.py")
            ),
            launch_arguments={"gz_args": gz_args, "on_exit_shutdown": "true"}.items(),
        ),
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            parameters=[{"config_file": str(bridge)}],
            output="screen",
        ),
        node("gazebo_sensors", values, {**site, "use_sim_time": True}, vital=True),
        *fleet,
    ]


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
