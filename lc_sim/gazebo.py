"""A floor as a Gazebo world, and the bridge's configuration for it. The world needs no download."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random

import yaml

from lc_placement.beacons import Beacon
from lc_placement.floor import Floor
from lc_sensing.settings import Settings, setting
from lc_sensing.text_files import replacing
from lc_sim.settings import FleetSettings, robot_name
from lc_sim.trace import Pose
from lc_sim.walls import wall_boxes
from lc_sim.world import World

_WALL_HEIGHT = 0.8  # metres
_SMALLEST_ROBOT = 0.1
_WHEEL = 0.035
# Plugin files, plugin classes and message types.
_PREFIXES = {
    "harmonic": ("gz-sim", "gz::sim", "gz.msgs"),
    "fortress": ("ignition-gazebo", "ignition::gazebo", "ignition.msgs"),
}
_SLIPPERY = "<surface><friction><ode><mu>0</mu><mu2>0</mu2></ode></friction></surface>"


@dataclass(frozen=True)
class GazeboSettings(Settings):
    """Gazebo."""

    gazebo: str = setting("harmonic", "the release; harmonic also suits later ones", choices=tuple(_PREFIXES))
    speed: float = setting(1.0, "most simulated seconds in a real one", (0.1, 100))


def write_world(
    folder: Path,
    floor: Floor,
    beacons: Sequence[Beacon],
    fleet: FleetSettings,
    settings: GazeboSettings,
    seed: int,
) -> tuple[Path, Path]:
    """Write `world.sdf` and `bridge.yaml`, and return their paths."""
    radius = max(floor.robot_radius, _SMALLEST_ROBOT)
    roomy = World(Floor(floor.free, floor.resolution, floor.origin, radius + floor.resolution, floor.start))
    poses = map(roomy.pose, roomy.scatter(fleet.robots, Random(seed), fleet.together))
    robots = [_robot(robot_name(number), pose, radius, settings.gazebo) for number, pose in enumerate(poses)]
    files = {
        folder / "world.sdf": _world(floor, beacons, robots, settings),
        folder / "bridge.yaml": yaml.safe_dump(_bridge(fleet.robots, settings.gazebo), sort_keys=False),
    }
    for path, text in files.items():
        with replacing(path) as scratch:
            scratch.write_text(text)
    return folder / "world.sdf", folder / "bridge.yaml"


def _bridge(robots: int, release: str) -> list[dict[str, str]]:
    topics = [("/clock", "/world/floor/clock", "rosgraph_msgs/msg/Clock", "Clock", "GZ_TO_ROS")]
    for name in map(robot_name, range(robots)):
        topics += [
            (f"{name}/cmd_vel", f"/{name}/cmd_vel", "geometry_msgs/msg/Twist", "Twist", "ROS_TO_GZ"),
            (
                f"{name}/true_pose",
                f"/model/{name}/pose",
                "geometry_msgs/msg/PoseStamped",
                "Pose",
                "GZ_TO_ROS",
            ),
            (
                f"{name}/contacts",
                f"/{name}/contacts",
                "ros_gz_interfaces/msg/Contacts",
                "Contacts",
                "GZ_TO_ROS",
            ),
        ]
    return [
        {
            "ros_topic_name": ros,
            "gz_topic_name": gazebo,
            "ros_type_name": ros_type,
            "gz_type_name": f"{_PREFIXES[release][2]}.{gazebo_type}",
            "direction": direction,
        }
        for ros, gazebo, ros_type, gazebo_type, direction in topics
    ]


def _world(floor: Floor, beacons: Sequence[Beacon], robots: list[str], settings: GazeboSettings) -> str:
    systems = {
        "physics": "Physics",
        "contact": "Contact",
        "scene-broadcaster": "SceneBroadcaster",
        "user-commands": "UserCommands",
    }
    plugins = "\n".join(_plugin(settings.gazebo, file, name) for file, name in systems.items())
    walls = []
    for number, box in enumerate(wall_boxes(floor)):
        left, bottom, right, top = (floor.resolution * edge for edge in box)
        shape = f"<box><size>{right - left:.4f} {top - bottom:.4f} {_WALL_HEIGHT}</size></box>"
        place = f"{(left + right) / 2:.4f} {(bottom + top) / 2:.4f} {_WALL_HEIGHT / 2}"
        walls.append(_solid(f"wall_{number}", shape, place, "0.6 0.6 0.62"))
    # Above the robots and with no collision, so that a robot can pass under one.
    balls = [
        _visual(f"beacon_{beacon.id:012x}", _sphere(0.07), f"{beacon.x:.4f} {beacon.y:.4f} 0.6", "0.1 0.4 1")
        for beacon in beacons
    ]
    x, y, yaw = floor.origin
    height, width = (floor.resolution * cells for cells in floor.free.shape)
    slab = f"<box><size>{width + 2:.2f} {height + 2:.2f} 0.2</size></box>"
    ground = _solid("ground", slab, f"{width / 2:.2f} {height / 2:.2f} -0.1", "0.92 0.92 0.9")
    models = [
        _fixture("building", f"{x} {y} 0 0 0 {yaw}", [ground, *walls]),
        _fixture("beacons", "0 0 0 0 0 0", balls),
    ]
    return "\n".join(
        [
            '<?xml version="1.0"?>\n<sdf version="1.8">\n<world name="floor">',
            '<physics name="quick" type="ignored"><max_step_size>0.005</max_step_size>',
            f"<real_time_factor>{settings.speed}</real_time_factor></physics>",
            plugins,
            '<light name="sun" type="directional"><direction>-0.3 0.2 -0.9</direction></light>',
            *models,
            *robots,
            "</world>\n</sdf>\n",
        ]
    )


def _robot(name: str, pose: Pose, radius: float, release: str) -> str:
    """A round body that is also the bumper, on two wheels and two casters."""
    arm = 0.6 * radius
    body = f"<cylinder><radius>{radius}</radius><length>0.08</length></cylinder>"
    casters = "".join(
        _solid(f"caster_{end}", _sphere(0.0145), f"{sign * arm:.4f} 0 0.015", "0 0 0", _SLIPPERY)
        for end, sign in (("front", 1), ("back", -1))
    )
    wheels = "".join(
        f"""<link name="{side}_wheel"><pose>0 {sign * arm:.4f} {_WHEEL} 0 0 0</pose>{_inertial(0.2, 0.0002)}
{_solid("wheel", _sphere(_WHEEL), "0 0 0", "0.1 0.1 0.1")}</link>
<joint name="{side}" type="revolute"><parent>body</parent><child>{side}_wheel</child>
<axis><xyz>0 1 0</xyz></axis></joint>
"""
        for side, sign in (("left", 1), ("right", -1))
    )
    drive = f"""<left_joint>left</left_joint><right_joint>right</right_joint><topic>/{name}/cmd_vel</topic>
<wheel_separation>{2 * arm:.4f}</wheel_separation><wheel_radius>{_WHEEL}</wheel_radius>"""
    # Early Fortress publishes a model's own pose only as that of a nested model.
    poses = """<publish_link_pose>false</publish_link_pose><publish_model_pose>true</publish_model_pose>
<publish_nested_model_pose>true</publish_nested_model_pose><update_frequency>10</update_frequency>"""
    return f"""<model name="{name}"><pose>{pose[0]:.4f} {pose[1]:.4f} 0.002 0 0 {pose[2]:.4f}</pose>
<link name="body">{_inertial(1.5, 0.015)}
{_solid("bumper", body, "0 0 0.06", "1 0.5 0.1", _SLIPPERY)}
{_visual("nose", _sphere(0.03), f"{0.7 * radius:.4f} 0 0.1", "0 0 0")}
{casters}
<sensor name="contact" type="contact"><always_on>true</always_on>
<contact><collision>bumper_collision</collision><topic>/{name}/contacts</topic></contact></sensor></link>
{wheels}{_plugin(release, "diff-drive", "DiffDrive", drive)}
{_plugin(release, "pose-publisher", "PosePublisher", poses)}
</model>"""


def _plugin(release: str, file: str, name: str, content: str = "") -> str:
    files, classes, _ = _PREFIXES[release]
    return f'<plugin filename="{files}-{file}-system" name="{classes}::systems::{name}">{content}</plugin>'


def _fixture(name: str, pose: str, parts: list[str]) -> str:
    head = f'<model name="{name}"><static>true</static><pose>{pose}</pose><link name="link">'
    return "\n".join([head, *parts, "</link></model>"])


def _solid(name: str, shape: str, place: str, colour: str, surface: str = "") -> str:
    collision = f'<collision name="{name}_collision">{_placed(shape, place)}{surface}</collision>'
    return collision + _visual(name, shape, place, colour)


def _visual(name: str, shape: str, place: str, colour: str) -> str:
    material = f"<material><ambient>{colour} 1</ambient><diffuse>{colour} 1</diffuse></material>"
    return f'<visual name="{name}">{_placed(shape, place)}{material}</visual>'


def _placed(shape: str, place: str) -> str:
    return f"<pose>{place} 0 0 0</pose><geometry>{shape}</geometry>"


def _sphere(radius: float) -> str:
    return f"<sphere><radius>{radius}</radius></sphere>"


def _inertial(mass: float, moment: float) -> str:
    moments = "".join(f"<{axis}>{moment}</{axis}>" for axis in ("ixx", "iyy", "izz"))
    return f"<inertial><mass>{mass}</mass><inertia>{moments}</inertia></inertial>"
