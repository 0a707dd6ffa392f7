"""The messages by which Home Assistant finds the robots, the destinations and the alerts."""

import json
import re
import zlib
from collections.abc import Iterable, Iterator
from functools import partial

from lc_cli.api.operations import Fields

# What a template adds to a command, so that no two presses are alike and none can be played again later.
_STAMP = '"time": {{ now().timestamp() }}, "key": "ha-{{ now().timestamp() }}"'


def slug(name: str) -> str:
    """A name as one level of a topic. Names that differ get slugs that differ."""
    if re.fullmatch(r"[A-Za-z0-9_]+", name):
        return name
    return f"{re.sub(r'[^A-Za-z0-9]+', '_', name)[:40]}-{zlib.crc32(name.encode()):08x}"


def announcements(
    root: str, prefix: str, robots: Iterable[Fields], destinations: Iterable[str]
) -> dict[str, Fields]:
    """Each entity's configuration, by its topic. `root` is that of the site's own topics."""
    site, found = slug(root), {}
    device = {"identifiers": [site], "name": root, "manufacturer": "landmark_complex"}
    entities = [(device, *one) for one in _of_site(root, destinations)]
    for robot in robots:
        own = {
            "identifiers": [f"{site}_robot_{slug(robot['name'])}"],
            "name": robot["name"] or "robot",
            "via_device": site,
        }
        entities += [(own, *one) for one in _of_robot(root, robot)]
    for owner, component, name, config in entities:
        shared = {
            "unique_id": f"{site}_{name}",
            "device": owner,
            "availability_topic": f"{root}/availability",
        }
        found[f"{prefix}/{component}/{site}/{name}/config"] = shared | config
    return found


def _shown(topic: str, name: str, template: str) -> Fields:
    return {"name": name, "state_topic": topic, "value_template": f"{{{{ {template} }}}}"}


def _of_site(root: str, destinations: Iterable[str]) -> Iterator[tuple[str, str, Fields]]:
    shown = partial(_shown, f"{root}/status")
    yield "sensor", "jobs", shown("Open jobs", "value_json.jobs")
    yield "sensor", "state", shown("State", "value_json.state")
    alert = shown("Alert", "(value_json.alerts[0].message if value_json.alerts else 'none')[:250]")
    yield "sensor", "alert", alert | {"json_attributes_topic": f"{root}/status"}
    needed = shown("Needs a person", "'ON' if value_json.alerts else 'OFF'")
    yield "binary_sensor", "problem", needed | {"device_class": "problem"}
    yield "button", "hold", {"name": "Stop all robots", "command_topic": f"{root}/command/hold"}
    for name in destinations:
        # The name goes in as the template's value, so that nothing in it can be taken for a template.
        call = {
            "payload_press": json.dumps(name),
            "command_template": f'{{"pickup": {{{{ value }}}}, "pickup_unconfirmed": "continue", {_STAMP} }}',
        }
        yield (
            "button",
            f"call_{slug(name)}",
            {"name": f"Call a robot to {name}", "command_topic": f"{root}/command/deliver", **call},
        )


def _of_robot(root: str, robot: Fields) -> Iterator[tuple[str, str, Fields]]:
    own = slug(robot["name"])
    shown = partial(_shown, f"{root}/robot/{own}")
    yield "sensor", f"{own}_activity", shown("Activity", "value_json.activity")
    yield "sensor", f"{own}_near", shown("Near", "value_json.near or 'unknown'")
    if robot["battery"] is not None:
        units = {"device_class": "battery", "unit_of_measurement": "%", "state_class": "measurement"}
        yield "sensor", f"{own}_battery", shown("Battery", "value_json.battery") | units
        yield "binary_sensor", f"{own}_docked", shown("Docked", "'ON' if value_json.docked else 'OFF'")
