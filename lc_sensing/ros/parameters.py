"""ROS parameters from settings classes."""

from dataclasses import Field, fields
from typing import Any, TypeVar

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor
from rclpy.exceptions import InvalidParameterValueException
from rclpy.node import Node

from lc_sensing.errors import InputError
from lc_sensing.settings import Settings, describe

S = TypeVar("S", bound=Settings)


def declare(node: Node, kind: type[S]) -> S:
    """Declare a read-only parameter for each field of a settings class, and return their values."""
    values = {}
    for field in fields(kind):
        try:
            value = node.declare_parameter(field.name, field.default, _descriptor(field)).value
        except InvalidParameterValueException:
            raise InputError(f"{field.name} must be {describe(field)}") from None
        values[field.name] = _as(type(field.default), field.name, value)
    return kind(**values)


def _descriptor(field: Field[Any]) -> ParameterDescriptor:
    # Loose typing lets users write 4 for 4.0; the settings class then checks the range too.
    descriptor = ParameterDescriptor(
        description=field.metadata["help"],
        additional_constraints=describe(field),
        read_only=True,
        dynamic_typing=True,
    )
    if limits := field.metadata["limits"]:
        low, high = map(type(field.default), limits)
        if type(field.default) is int:
            descriptor.integer_range = [IntegerRange(from_value=low, to_value=high, step=1)]
        else:
            descriptor.floating_point_range = [FloatingPointRange(from_value=low, to_value=high)]
    return descriptor


def _as(kind: Any, name: str, value: Any) -> Any:
    if kind is str and isinstance(value, list) and all(isinstance(one, str) for one in value):
        return ",".join(value)
    if type(value) in ((kind, int) if kind in (float, str) else (kind,)):
        return kind(value)
    raise InputError(f"{name} must be of type {kind.__name__}, not {value!r}")
