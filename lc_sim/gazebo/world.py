"""A floor as a Gazebo world, and the bridge's configuration for it. The world needs no download."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random

import yaml

from lc_core.files.text import replacing
from lc_core.settings import Settings, setting
from lc_placement.beacons import Beacon
from lc_placement.floor import Floor
from lc_sim.gazebo.bridge import bridge_topics
from lc_sim.gazebo.robot import robot_model
from lc_sim.gazebo.sdf import PREFIXES, fixture, plugin, solid, sphere, visual
from lc_sim.gazebo.walls import wall_boxes
from lc_sim.measured import Build, build_of
from lc_sim.settings import FleetSettings, robot_name
from lc_sim.world import World

WORLD_FILES = "world.sdf", "bridge.yaml"  # the world, and the configuration of its bridge to ROS
_WALL_HEIGHT = 0.8  # metres; well above a robot, and low enough to see into rooms from above
_SMALLEST_ROBOT = 0.1  # least radius of a robot in metres, since the body must hold its wheels and casters


@dataclass(frozen=True)
class GazeboSettings(Settings):
    """Gazebo."""

    gazebo: str = setting("harmonic", "the release; harmonic also suits later ones", choices=tuple(PREFIXES))
    speed: float = setting(1.0, "the most simulated seconds that pass in one real second", (0.1, 100))


def write_world(
    folder: Path,
    floor: Floor,
    beacons: Sequence[Beacon],
    fleet: FleetSettings,
    settings: GazeboSettings,
    seed: int,
    sensor: str = "ideal",
    clock: bool = True,
) -> tuple[Path, Path]:
    """Write `world.sdf` and `bridge.yaml`, and return their paths. With `clock`, that is bridged too."""
    radius = max(floor.robot_radius, _SMALLEST_ROBOT)
    roomy = World(Floor(floor.free, floor.resolution, floor.origin, radius + floor.resolution, floor.start))
    poses = map(roomy.pose, roomy.scatter(fleet.robots, Random(seed), fleet.together))
    robots = [
        robot_model(
            name, pose, radius, settings.gazebo, build_of(name, seed) if sensor == "measured" else Build()
        )
        for name, pose in zip(map(robot_name, range(fleet.robots)), poses, strict=True)
    ]
    topics = bridge_topics(fleet.robots, settings.gazebo, clock)
    texts = _world(floor, beacons, robots, settings), yaml.safe_dump(topics, sort_keys=False)
    for name, text in zip(WORLD_FILES, texts, strict=True):
        with replacing(folder / name) as scratch:
            scratch.write_text(text)
    return folder / WORLD_FILES[0], folder / WORLD_FILES[1]


def _world(floor: Floor, beacons: Sequence[Beacon], robots: list[str], settings: GazeboSettings) -> str:
    systems = {
        "physics": "Physics",
        "contact": "Contact",
        "imu": "Imu",
        "scene-broadcaster": "SceneBroadcaster",
        "user-commands": "UserCommands",
    }
    plugins = "\n".join(plugin(settings.gazebo, file, name) for file, name in systems.items())
    walls = []
    for number, box in enumerate(wall_boxes(floor)):
        left, bottom, right, top = (floor.resolution * edge for edge in box)
        shape = f"<box><size>{right - left:.4f} {top - bottom:.4f} {_WALL_HEIGHT}</size></box>"
        place = f"{(left + right) / 2:.4f} {(bottom + top) / 2:.4f} {_WALL_HEIGHT / 2}"
        walls.append(solid(f"wall_{number}", shape, place, "0.6 0.6 0.62"))
    # Above the robots and with no collision, so that a robot can pass under one.
    balls = [
        visual(f"beacon_{beacon.id:012x}", sphere(0.07), f"{beacon.x:.4f} {beacon.y:.4f} 0.6", "0.1 0.4 1")
        for beacon in beacons
    ]
    x, y, yaw = floor.origin
    height, width = (floor.resolution * cells for cells in floor.free.shape)
    slab = f"<box><size>{width + 2:.2f} {height + 2:.2f} 0.2</size></box>"
    ground = solid("ground", slab, f"{width / 2:.2f} {height / 2:.2f} -0.1", "0.92 0.92 0.9")
    models = [
        fixture("building", f"{x} {y} 0 0 0 {yaw}", [ground, *walls]),
        fixture("beacons", "0 0 0 0 0 0", balls),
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
