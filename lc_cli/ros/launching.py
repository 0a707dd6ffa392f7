"""What the launch files share."""

import os
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from ament_index_python.packages import get_package_share_path
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, Shutdown
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from lc_sensing.errors import InputError
from lc_sensing.settings import Settings

Values = dict[str, Any]
Arguments = Mapping[str, tuple[Any, str]]  # each one's default and description

PARAMS: Arguments = {"params": ("", "a YAML file of further parameters, such as `lc calibrate` writes")}


def config(name: str) -> Path:
    return Path(get_package_share_path("landmark_complex"), "config", name)


def arguments_of(kind: type[Settings], *names: str) -> Arguments:
    """Some of a settings class's fields, as launch arguments."""
    return {one.name: (one.default, one.metadata["help"]) for one in fields(kind) if one.name in names}


def describe_launch(arguments: Arguments, actions: Callable[[Values], list[Any]]) -> LaunchDescription:
    """`actions` gets the arguments' values, each of the type of its default."""

    def begin(context: Any) -> list[Any]:
        texts = {name: LaunchConfiguration(name).perform(context) for name in arguments}
        return actions({name: _typed(name, text, arguments[name][0]) for name, text in texts.items()})

    declared = [
        DeclareLaunchArgument(
            name,
            default_value=str(default).lower() if type(default) is bool else str(default),
            description=text,
        )
        for name, (default, text) in arguments.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=begin)])


def node(
    executable: str,
    values: Values,
    parameters: Values,
    namespace: str = "",
    files: Sequence[Path] = (),
    vital: bool = False,
) -> Node:
    """One of our nodes. The launch ends if a `vital` one does.

    From weakest to strongest: `files`, the user's `params` file, and `parameters`.
    """
    own = [Path(values["params"]).expanduser()] if values["params"] else []
    for path in own:
        if not path.is_file():
            raise InputError(f"params: {path} does not exist")
    # Without a stated type, launch would read an address or a path as YAML.
    typed = {
        name: ParameterValue(str(value), value_type=str) if isinstance(value, str | Path) else value
        for name, value in parameters.items()
    }
    return Node(
        package="landmark_complex",
        executable=executable,
        name=executable,
        namespace="/" + namespace.strip("/"),
        parameters=[*map(str, (*files, *own)), *([typed] if typed else [])],
        output="screen",
        on_exit=Shutdown(reason=f"{executable} ended") if vital else None,
    )


def rviz(namespace: str = "") -> list[Node]:
    """RViz, and a transform that makes its fixed frame exist."""
    frames = ["--frame-id", "map", "--child-frame-id", "landmark_complex"]
    return [
        Node(package="tf2_ros", executable="static_transform_publisher", arguments=frames),
        Node(
            package="rviz2",
            executable="rviz2",
            namespace="/" + namespace.strip("/"),
            arguments=["-d", str(config("landmark_complex.rviz"))],
        ),
    ]


def simulation_arguments() -> Arguments:
    # Imported here, since a robot's launch should not wait for scipy.
    from lc_cli.demo_site import LOOP_FLOOR
    from lc_placement.floor_reader import FloorSettings
    from lc_sensing.settings import Footprint
    from lc_sim.settings import FleetSettings, SensingSettings

    return {
        "map": (str(LOOP_FLOOR), "the floor, as a map_server YAML file"),
        "beacons": ("", "the beacon list; empty plans one"),
        "database": ("", "the map to resume from or to create; empty makes a temporary one"),
        "trace": ("", "a CSV file to write the true poses to"),
        **arguments_of(FleetSettings, "robots"),
        **arguments_of(SensingSettings, "sensor", "seed"),
        **arguments_of(Footprint, "range", "fov"),
        **arguments_of(FloorSettings, "robot_radius"),
        "rviz": (False, "start RViz"),
        **PARAMS,
    }


def simulated_fleet(values: Values, base: str) -> tuple[Path, Values, list[Any]]:
    """A scratch folder, the simulator's parameters, and the server, the controllers and RViz."""
    from lc_cli.demo_site import plan_beacons
    from lc_placement.beacons import write_beacons
    from lc_placement.floor_reader import FloorSettings, read_floor
    from lc_sensing.settings import Footprint
    from lc_sim.settings import FleetSettings, robot_name

    folder = Path(tempfile.mkdtemp(prefix="landmark_complex_"))
    footprint = Footprint(values["range"], values["fov"])
    site = {
        name: values[name]
        for name in ("map", "beacons", "trace", "robots", "sensor", "seed", "range", "fov", "robot_radius")
    }
    if not site["beacons"]:
        site["beacons"] = folder / "beacons.csv"
        floor = read_floor(Path(site["map"]), FloorSettings(values["robot_radius"]))
        write_beacons(site["beacons"], plan_beacons(floor, footprint, by_radio=values["sensor"] == "ble"))
    server = {
        "database": values["database"] or folder / "map.db",
        "beacons": site["beacons"],
        "surveyed": True,
    }
    controller = {"use_sim_time": True, "range": footprint.range, "fov": footprint.fov}
    return (
        folder,
        site,
        [
            LogInfo(msg=f"beacons: {site['beacons']}; map: {server['database']}"),
            node("complex_server", values, {**server, "use_sim_time": True}, vital=True),
            *(
                node("controller", values, controller, robot_name(number), [config(f"bases/{base}.yaml")])
                for number in range(FleetSettings(values["robots"]).robots)
            ),
            *(rviz() if values["rviz"] else []),
        ],
    )


def on_humble() -> bool:
    return os.environ.get("ROS_DISTRO") == "humble"


def _typed(name: str, text: str, default: Any) -> Any:
    try:
        return {"true": True, "false": False}[text.lower()] if type(default) is bool else type(default)(text)
    except (KeyError, ValueError):
        raise InputError(f"{name} must be of type {type(default).__name__}, not {text!r}") from None
