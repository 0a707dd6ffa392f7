"""Writes parameters.md from the settings classes: ./run exec python docs/parameters.py"""

from dataclasses import fields
from pathlib import Path

from lc_mapper.drawing.shapes import SceneSettings
from lc_mapper.intake import Limits
from lc_mapper.policies.exploration import ExplorationSettings
from lc_mapper.resumption import OutageSettings
from lc_mapper.ros.server import ServerSettings
from lc_navigation.governor import SafetySettings
from lc_navigation.liaison import UplinkSettings
from lc_navigation.ros.base import BaseSettings
from lc_navigation.ros.watchdog import WatchdogSettings
from lc_navigation.settings import MotionSettings
from lc_placement.floor_reader import FloorSettings
from lc_sensing.filter import FilterSettings
from lc_sensing.ros.detector import RecordedCommands
from lc_sensing.settings import Footprint, describe
from lc_sensing.sources import SourceSettings
from lc_sim.radio import RadioSettings
from lc_sim.ros.simulator import PaceSettings
from lc_sim.ros.site import SiteFiles
from lc_sim.settings import FleetSettings, SensingSettings

NODES = {
    "detector": (SourceSettings, RecordedCommands, FilterSettings),
    "controller": (MotionSettings, SafetySettings, BaseSettings, UplinkSettings, Footprint),
    "watchdog": (WatchdogSettings,),
    "complex_server": (ServerSettings, ExplorationSettings, OutageSettings, Limits, SceneSettings),
    "simulator": (
        SiteFiles,
        FloorSettings,
        FleetSettings,
        SensingSettings,
        PaceSettings,
        RadioSettings,
        Footprint,
        FilterSettings,
    ),
}
HEAD = """# Parameters

`docs/parameters.py` writes this page. Parameters are read once, at the start; a bad value ends the
node with a message that names it. Where `lc` has the same setting, its flag has the same name with
dashes. `gazebo_sensors` takes the simulator's parameters, except `speed`.
"""


def page():
    lines, shown = [HEAD], {}
    for node, kinds in NODES.items():
        lines += [f"## {node}", "", "| Parameter | Default | Values | Meaning |", "|---|---|---|---|"]
        for kind in kinds:
            if shown.setdefault(kind, node) != node:
                lines.append(
                    f"| {', '.join(f'`{one.name}`' for one in fields(kind))} | | | as for the {shown[kind]} |"
                )
                continue
            for one in fields(kind):
                default = f"{one.default:.4g}" if type(one.default) is float else str(one.default).lower()
                lines.append(f"| `{one.name}` | {default} | {describe(one)} | {one.metadata['help']} |")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    Path(__file__).with_suffix(".md").write_text(page())
