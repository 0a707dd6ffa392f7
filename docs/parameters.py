"""Writes parameters.md from the settings classes: ./run exec python docs/parameters.py"""

from dataclasses import fields
from pathlib import Path

from lc_core.settings import describe
from lc_mapper.fleet.intake import Limits
from lc_mapper.fleet.resumption import OutageSettings
from lc_mapper.fleet.unattended.energy import ChargingSettings
from lc_mapper.map.file.backups import BackupSettings
from lc_mapper.missions.policies.exploration import ExplorationSettings
from lc_mapper.ros.server import ServerSettings
from lc_mapper.views.shapes import SceneSettings
from lc_navigation.esp32.motors import MotorSettings
from lc_navigation.power.battery import BatterySettings
from lc_navigation.power.docking import DockingSettings
from lc_navigation.ros.base import BaseSettings
from lc_navigation.ros.base_power import PowerTopics
from lc_navigation.ros.esp32_bridge import BridgeSettings
from lc_navigation.ros.localiser import SeedSettings
from lc_navigation.ros.poses import PoseSettings
from lc_navigation.ros.watchdog import WatchdogSettings
from lc_navigation.safety.governor import SafetySettings
from lc_navigation.safety.hand import HandSettings
from lc_navigation.server_link.uplink import UplinkSettings
from lc_navigation.settings import MotionSettings
from lc_navigation.topological.navigators.plugged_in import NavigatorSettings
from lc_placement.floor_reader import FloorSettings
from lc_sensing.commands import MotionTopics, RecordedCommands
from lc_sensing.filter import FilterSettings
from lc_sensing.settings import Footprint
from lc_sensing.sources import SourceSettings
from lc_sim.radio import RadioSettings
from lc_sim.ros.power import PowerSettings
from lc_sim.ros.simulator import PaceSettings
from lc_sim.ros.site import SiteFiles
from lc_sim.settings import BodySettings, FleetSettings, SensingSettings

NODES = {
    "detector": (SourceSettings, RecordedCommands, FilterSettings),
    "controller": (
        MotionSettings,
        NavigatorSettings,
        SafetySettings,
        BaseSettings,
        HandSettings,
        UplinkSettings,
        PoseSettings,
        PowerTopics,
        BatterySettings,
        DockingSettings,
        Footprint,
    ),
    "localiser": (SeedSettings, PoseSettings, MotionTopics, HandSettings, UplinkSettings),
    "watchdog": (WatchdogSettings,),
    "esp32_bridge": (BridgeSettings, MotorSettings),
    "complex_server": (
        ServerSettings,
        BackupSettings,
        ExplorationSettings,
        OutageSettings,
        ChargingSettings,
        Limits,
        SceneSettings,
    ),
    "simulator": (
        SiteFiles,
        FloorSettings,
        FleetSettings,
        SensingSettings,
        PaceSettings,
        BodySettings,
        PowerSettings,
        RadioSettings,
        Footprint,
        FilterSettings,
    ),
}
HEAD = """# Parameters

This page lists the ROS parameters of each node. `docs/parameters.py` generates it from the code, and
[How it works](how-it-works.md) defines its terms. Where `lc` has the same setting, its flag has the same
name with dashes.

A bad value at the start ends the node, with a message that names the parameter. You can change those marked
*live* with `ros2 param set` while the node runs. The same values are refused then, and the change lasts until
the node ends.
"""
INTRODUCTIONS = {
    "localiser": "This node [localises a robot that has its own navigation](nav2.md#the-localiser-alone).",
    "detector": "The detector runs on each robot. It turns radio packets into beacons, levels and sides.",
    "controller": "The controller runs on each robot and drives it. A *contact source* is a bumper or other\n"
    "sensor that detects obstacles; [Safety](safety.md) describes them.",
    "watchdog": "The watchdog runs on each robot, and stops the base if the controller dies.",
    "esp32_bridge": "The bridge is the base of [a robot that is only an ESP32](esp32.md).",
    "complex_server": "The server keeps the map and gives the robots their work. [The paper's\n"
    "methods](paper.md) run only when you ask for them.",
    "simulator": "The simulator plays the robots' bodies and radios. `gazebo_sensors` takes the same\n"
    "parameters, except for `speed` and those of batteries and docks.",
}


def page():
    lines, shown = [HEAD], {}
    for node, kinds in NODES.items():
        lines += [
            f"## {node}",
            "",
            INTRODUCTIONS[node],
            "",
            "| Parameter | Default | Values | Live | Meaning |",
            "|---|---|---|---|---|",
        ]
        for kind in kinds:
            if shown.setdefault(kind, node) != node:
                names = ", ".join(f"`{one.name}`" for one in fields(kind))
                lines.append(f"| {names} | | | | as for the {shown[kind]}, but never live |")
                continue
            for one in fields(kind):
                default = f"{one.default:.4g}" if type(one.default) is float else str(one.default).lower()
                live = "live" * (one.name in kind.changeable())
                lines.append(
                    f"| `{one.name}` | {default} | {describe(one)} | {live} | {one.metadata['help']} |"
                )
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    Path(__file__).with_suffix(".md").write_text(page())
