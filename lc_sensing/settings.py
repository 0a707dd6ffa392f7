"""Settings are declared once, as dataclass fields. Flags, ROS parameters and docs follow."""

import math
from dataclasses import Field, dataclass, field, fields
from typing import Any, TypeVar

from lc_sensing.errors import InputError

T = TypeVar("T")


def setting(
    default: T,
    meaning: str,
    limits: tuple[float, float] | None = None,
    choices: tuple[str, ...] | None = None,
) -> T:
    """Declare a field of a `Settings` class. Limits are inclusive."""
    return field(default=default, metadata={"help": meaning, "limits": limits, "choices": choices})


@dataclass(frozen=True)
class Settings:
    """A group of settings that refuses a bad value by name."""

    def __post_init__(self) -> None:
        for declared in fields(self):
            value = getattr(self, declared.name)
            limits, choices = declared.metadata["limits"], declared.metadata["choices"]
            if (limits and not limits[0] <= value <= limits[1]) or (choices and value not in choices):
                raise InputError(f"{declared.name} must be {describe(declared)}, not {value!r}")


@dataclass(frozen=True)
class Footprint(Settings):
    """The nominal shape of a robot's hearing, as on a data sheet."""

    range: float = setting(4.0, "how far a beacon is heard, in metres", (0.2, 50))
    fov: float = setting(360.0, "field of view, whole angle in degrees", (10, 360))

    @property
    def half_angle(self) -> float:
        """Half the field of view, in radians."""
        return math.radians(self.fov) / 2

    @property
    def all_round(self) -> bool:
        return self.fov >= 360


def describe(declared: Field[Any]) -> str:
    """The values that a setting may take, in words; empty if any of its type will do."""
    limits, choices = declared.metadata["limits"], declared.metadata["choices"]
    if limits:
        return f"from {limits[0]:,.10g} to {limits[1]:,.10g}"
    return f"one of {', '.join(choices)}" if choices else ""
