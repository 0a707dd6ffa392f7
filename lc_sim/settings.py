"""The simulator's settings."""

from dataclasses import dataclass
from pathlib import Path

from lc_core.errors import InputError
from lc_core.settings import Settings, setting

LOOP_FLOOR = Path(__file__).with_name("floors") / "loop.yaml"  # the built-in floor
FLAT_FLOOR = LOOP_FLOOR.with_name("flat.yaml")  # a smaller one, which robots learn by radio in minutes
SENSORS = ("ideal", "noisy", "ble", "measured")  # the names of the sensor profiles


@dataclass(frozen=True)
class SensingSettings(Settings):
    """What the simulated robots hear."""

    sensor: str = setting("ideal", "the sensor profile", choices=SENSORS)
    seed: int = setting(0, "the same seed gives the same run", (0, 2**63 - 1))

    @property
    def by_packets(self) -> bool:
        """Whether the profile is a radio, whose packets pass through the detector's filter."""
        return self.sensor in ("ble", "measured")


@dataclass(frozen=True)
class FleetSettings(Settings):
    """The simulated robots."""

    robots: int = setting(4, "the number of robots", (1, 256))
    together: bool = setting(False, "start side by side, as at one door, instead of scattered")


@dataclass(frozen=True)
class BodySettings(Settings):
    """How real the robots and the building are."""

    body: str = setting(
        "ideal",
        "vacuum has regulated wheels and odometry, toy has cheap motors and a gyro, and bare only such "
        "motors",
        choices=("ideal", "vacuum", "toy", "bare"),
    )
    life: float = setting(
        0.0,
        "the amount of people, loose things and rugs, where 1 is a usual home; it needs a real body",
        (0, 5),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.life and self.ideal:
            raise InputError("life needs a body that can slide and be held: vacuum, toy or bare")

    @property
    def ideal(self) -> bool:
        return self.body == "ideal"


def robot_name(number: int) -> str:
    """The namespace of a simulated robot."""
    return f"robot_{number}"
