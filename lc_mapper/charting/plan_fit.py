"""What a chart has found out about the floor plan that it was made on."""

import json
from collections.abc import Mapping
from typing import NamedTuple

from lc_core.landmarks import Landmark


class PlanFit(NamedTuple):
    """Places are in the plan's frame."""

    level: float  # dBm at a metre from a beacon
    slope: float  # dB lost over ten times the distance
    wall: float  # dB lost in the first wall
    scale: float = 1.0  # the plan's metres for each metre that robots drive, if that is clearly not 1
    swapped: Mapping[Landmark, Landmark] = {}  # each beacon that hangs at another's mark, with that other
    moved: Mapping[Landmark, complex] = {}  # each beacon that hangs at no mark, with where it seems to be
    unheard: tuple[Landmark, ...] = ()  # the beacons that robots did not hear at their marks, or anywhere

    def without(self, landmark: Landmark) -> "PlanFit":
        return self._replace(
            swapped={one: other for one, other in self.swapped.items() if landmark not in (one, other)},
            moved={one: at for one, at in self.moved.items() if one != landmark},
            unheard=tuple(one for one in self.unheard if one != landmark),
        )

    @property
    def text(self) -> str:
        moved = [[one, round(at.real, 2), round(at.imag, 2)] for one, at in self.moved.items()]
        return json.dumps(self._asdict() | {"swapped": list(self.swapped.items()), "moved": moved})


def plan_fit_from(text: str) -> PlanFit:
    """Raises ValueError, TypeError or LookupError if the text is damaged."""
    parts = json.loads(text)
    return PlanFit(
        float(parts["level"]),
        float(parts["slope"]),
        float(parts["wall"]),
        float(parts["scale"]),
        {int(one): int(other) for one, other in parts["swapped"]},
        {int(one): complex(x, y) for one, x, y in parts["moved"]},
        tuple(map(int, parts["unheard"])),
    )
