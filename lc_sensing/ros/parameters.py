"""ROS parameters from settings classes."""

from dataclasses import fields
from typing import Any, TypeVar

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

from lc_sensing.errors import InputError
from lc_sensing.settings import Settings, describe

S = TypeVar("S", bound=Settings)


def declare(node: Node, kind: type[S]) -> S:
    """Declare a read-only parameter for each field of a settings class, and return their values."""
    values = {}
    for field in fields(kind):
        # Loose typing lets users write 4 for 4.0; the settings class then checks the range by name.
        descriptor = ParameterDescriptor(
            description=field.metadata["help"],
            additional_constraints=describe(field),
            read_only=True,
            dynamic_typing=True,
        )
        value = node.declare_parameter(field.name, field.default, descriptor).value
        values[field.name] = _as(type(field.default), field.name, value)
    return kind(**values)


def _as(kind: Any, name: str, value: Any) -> Any:
    if type(value) in ((kind, int) if kind in (float, str) else (kind,)):
        return kind(value)
    raise InputError(f"{name} must be of type {kind.__name__}, not {value!r}")
