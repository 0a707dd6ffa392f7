"""A robot's settings."""

import math
from dataclasses import dataclass

from lc_core.errors import InputError
from lc_core.settings import Settings, setting


@dataclass(frozen=True)
class MotionSettings(Settings):
    """How a robot may move."""

    live = True

    tick: float = setting(0.5, "seconds between two decisions", (0.05, 5), fixed=True)
    max_speed: float = setting(0.2, "top speed, in m/s", (0.01, 2))
    max_turn_rate: float = setting(1.5, "top turn rate, in rad/s", (0.05, 6))
    looking_turn_rate: float = setting(
        math.pi / 6,
        "top turn rate, in rad/s, of arcs and of moves that go by landmarks' sides, which must look as they "
        "turn",
        (0.05, 6),
    )
    max_turn_radius: float = setting(
        2.0,
        "the largest radius of an arc that the robot drives, in metres (the paper's rho max)",
        (0.01, 100),
    )
    max_arc_length: float = setting(
        1.0, "the length of the longest arc, in metres (the paper's s max)", (0.01, 100)
    )
    min_turn_radius: float = setting(0.0, "smallest radius of a random arc, in metres", (0, 100))
    min_arc_length: float = setting(0.0, "the length of the shortest random arc, in metres", (0, 100))
    patience: int = setting(1000, "ticks without progress after which a trip fails", (10, 1_000_000))
    search_arcs: int = setting(
        1,
        "random arcs that the paper's navigator drives when it hears no landmark of its route (the paper's "
        "sigma)",
        (1, 1000),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.min_turn_radius > self.max_turn_radius or self.min_arc_length > self.max_arc_length:
            raise InputError("min_turn_radius and min_arc_length must not exceed their maxima")

    @property
    def step(self) -> float:
        """The longest advance in a tick, in metres."""
        return self.max_speed * self.tick

    @property
    def turn(self) -> float:
        """The sharpest turn in a tick of a move that looks as it turns, in radians."""
        return min(self.max_turn_rate, self.looking_turn_rate) * self.tick

    @property
    def quick_turn(self) -> float:
        """The sharpest turn in a tick, in radians."""
        return self.max_turn_rate * self.tick
