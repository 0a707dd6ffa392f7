"""ROS parameters from settings classes."""

from collections.abc import Callable
from dataclasses import Field, fields, replace
from typing import Any, TypeVar

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor, SetParametersResult
from rclpy.exceptions import InvalidParameterValueException
from rclpy.node import Node
from rclpy.parameter import Parameter

from lc_core.errors import InputError
from lc_core.settings import Settings, describe

S = TypeVar("S", bound=Settings)
Proposal = Callable[[Any], Any]  # gives one of a node's groups of settings as it would be after a change


def declare(node: Node, kind: type[S], live: bool = False) -> S:
    """Declare a parameter for each field of a settings class, and return their values.

    They are read-only. `Tuning.declare` lets them change.
    """
    values, changeable = {}, kind.changeable() if live else ()
    for field in fields(kind):
        descriptor = _descriptor(field, read_only=field.name not in changeable)
        try:
            value = node.declare_parameter(field.name, field.default, descriptor).value
        except InvalidParameterValueException:
            raise InputError(f"{field.name} must be {describe(field)}") from None
        values[field.name] = _as(type(field.default), field.name, value)
    return kind(**values)


class Tuning:
    """A node's settings that change while it runs. A change is checked as a whole, as at the start.

    Each of `checks` may refuse it with an InputError. Each of `followers` is called once it is made.
    """

    def __init__(self, node: Node) -> None:
        self._node, self._settings = node, list[Settings]()
        self.checks: list[Callable[[Proposal], object]] = []
        self.followers: list[Callable[[], object]] = []
        node.add_on_set_parameters_callback(self._on_set)

    def declare(self, kind: type[S]) -> S:
        self._settings.append(settings := declare(self._node, kind, live=True))
        return settings

    def _on_set(self, parameters: list[Parameter]) -> SetParametersResult:
        values = {one.name: one.value for one in parameters}

        def proposed(settings: S) -> S:
            names = values.keys() & settings.changeable()
            kinds = {one.name: type(one.default) for one in fields(settings)}
            return replace(settings, **{name: _as(kinds[name], name, values[name]) for name in names})

        if any(values.keys() & one.changeable() for one in self._settings):
            try:
                changed = list(map(proposed, self._settings))
                for check in self.checks:
                    check(proposed)
            except InputError as error:
                return SetParametersResult(successful=False, reason=str(error))
            for settings, new in zip(self._settings, changed, strict=True):
                settings.adopt(new)
            for follow in self.followers:
                follow()
        return SetParametersResult(successful=True)


def _descriptor(field: Field[Any], read_only: bool) -> ParameterDescriptor:
    # Loose typing lets users write 4 for 4.0; the settings class then checks the range too.
    descriptor = ParameterDescriptor(
        description=field.metadata["help"],
        additional_constraints=describe(field),
        read_only=read_only,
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
