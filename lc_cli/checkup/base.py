"""The checks of a robot's base, from its controller's values on /diagnostics and the ROS graph."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lc_cli.checkup.findings import Finding
from lc_navigation.contact.sources import STALL

# The message types that may be a contact source.
_CONTACT_TYPES = (
    "Bool",
    "LaserScan",
    "Range",
    "Bumper",
    "BumperEvent",
    "HazardDetectionVector",
    "SensorState",
)
_MOST_NAMED = 4  # topics named in one hint, which keeps it to about a line


class Topic(NamedTuple):
    name: str
    kind: str  # such as Twist
    published: bool
    subscribed: bool


def velocity(values: Mapping[str, str], topics: Sequence[Topic]) -> Finding:
    own, kind = values["velocity topic"], values["velocity type"]
    if not (fault := values["velocity fault"]):
        return Finding("ok", f"a base takes {kind} on {own}")
    text, _, fix = fault.partition("; ")
    others = [
        one for one in topics if one.kind in ("Twist", "TwistStamped") and one.subscribed and one.name != own
    ]
    if others and text.startswith("no base"):
        fix = f"something listens on {_named(others)}: set base_namespace, or velocity_topic and stamped"
    return Finding("failed", text, fix)


def link(bridge: Mapping[str, str]) -> Finding:
    text, _, fix = bridge["link fault"].partition("; ")
    return Finding("failed", text, fix) if text else Finding("ok", f"connected to {bridge['device']}")


def contact(values: Mapping[str, str], topics: Sequence[Topic]) -> Finding:
    kinds, own = (values.get(name, "").split() for name in ("contact kinds", "contact topics"))
    if values["contact"] == "none":
        fix = "fit a bumper or a scanner, and set contact and contact_topic"
        return Finding("warning", "contact is none, so the robot drives blind", fix)
    if fault := values["contact fault"]:
        others = [one for one in topics if _may_be_contact(one) and one.name not in own]
        fix = "check the sensor, its driver and the settings named here"
        if values.get("contact publisher"):
            fix = "start its driver, or set contact, contact_topic and base_namespace to match it"
            fix += f"; these are published: {_named(others)}" if others else ""
        return Finding("failed", fault, fix)
    if felt := values["feeling"]:
        fix = "stand the robot on open floor; if it already is, the sensor is stuck or sees the robot"
        return Finding("failed", f"the robot feels {felt} now", fix)
    if STALL in kinds:
        fix = "it pushes what it meets, and feels no stairs; fit a bumper if you can"
        return Finding("warning", values["contact"], fix)
    if values.get("contact on change"):
        fix = "have it publish steadily if it can, so that a fault in it shows at once"
        return Finding("warning", values["contact"], fix)
    return Finding("ok", values["contact"])


def create3_is_missing(values: Mapping[str, str]) -> bool:
    """It is a host of its own, so discovery may be what hides it."""
    return "create3" in values.get("contact kinds", "").split() and values["contact publisher"] == "missing"


def _may_be_contact(topic: Topic) -> bool:
    """A controller's `held` is a Bool too."""
    return topic.kind in _CONTACT_TYPES and topic.published and not topic.name.endswith("/held")


def _named(topics: Sequence[Topic]) -> str:
    return ", ".join(f"{one.name} ({one.kind})" for one in sorted(topics)[:_MOST_NAMED])
