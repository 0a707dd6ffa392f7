"""Pieces of SDF, the XML format in which Gazebo describes worlds and models."""

from typing import NamedTuple


class Prefixes(NamedTuple):
    """How one release begins the names of its plugins' files, of their classes, and of its messages."""

    files: str
    classes: str
    messages: str


PREFIXES = {
    "harmonic": Prefixes("gz-sim", "gz::sim", "gz.msgs"),
    "fortress": Prefixes("ignition-gazebo", "ignition::gazebo", "ignition.msgs"),
}


def plugin(release: str, file: str, name: str, content: str = "") -> str:
    files, classes, _ = PREFIXES[release]
    return f'<plugin filename="{files}-{file}-system" name="{classes}::systems::{name}">{content}</plugin>'


def fixture(name: str, pose: str, parts: list[str]) -> str:
    head = f'<model name="{name}"><static>true</static><pose>{pose}</pose><link name="link">'
    return "\n".join([head, *parts, "</link></model>"])


def solid(name: str, shape: str, place: str, colour: str, surface: str = "") -> str:
    collision = f'<collision name="{name}_collision">{_placed(shape, place)}{surface}</collision>'
    return collision + visual(name, shape, place, colour)


def visual(name: str, shape: str, place: str, colour: str) -> str:
    material = f"<material><ambient>{colour} 1</ambient><diffuse>{colour} 1</diffuse></material>"
    return f'<visual name="{name}">{_placed(shape, place)}{material}</visual>'


def _placed(shape: str, place: str) -> str:
    return f"<pose>{place} 0 0 0</pose><geometry>{shape}</geometry>"


def sphere(radius: float) -> str:
    return f"<sphere><radius>{radius}</radius></sphere>"


def inertial(mass: float, moment: float) -> str:
    moments = "".join(f"<{axis}>{moment}</{axis}>" for axis in ("ixx", "iyy", "izz"))
    return f"<inertial><mass>{mass}</mass><inertia>{moments}</inertia></inertial>"
