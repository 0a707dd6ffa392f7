"""The discs that people have closed to robots, placed in one atlas."""

import numpy as np

from lc_navigation.places.atlas import Atlas, Points, Values, cells_around
from lc_navigation.places.frames import place_of
from lc_navigation.protocol import Barriers

_MARGIN = 0.4  # metres that a plan keeps from a disc; about the error of a robot's belief
# Metres beyond the margin in which driving costs more, so that robots keep clear if there is room.
_BERTH = 0.5
# Factor on a metre's cost just outside a disc's margin; high, so that a robot squeezes past only if it must.
_BERTH_COST = 30.0


class Zones:
    """The closed discs, as centres and radii in one atlas."""

    def __init__(self, atlas: Atlas, barriers: Barriers) -> None:
        self.atlas, self.barriers = atlas, barriers
        placed = [(place_of(atlas, zone.centre), zone) for zone in barriers.zones]
        self._names = [zone.name for centre, zone in placed if centre is not None]
        self._discs = [(centre, zone.radius) for centre, zone in placed if centre is not None]

    def stand_for(self, barriers: Barriers) -> bool:
        """Whether these are still the zones of a robot's barriers."""
        return self.barriers.version == barriers.version

    def __bool__(self) -> bool:
        return bool(self._discs)

    def depth(self, place: complex) -> float:
        """Metres by which a place lies within the part that plans avoid; negative outside."""
        return max((radius + _MARGIN - abs(place - centre) for centre, radius in self._discs), default=-1.0)

    def covers(self, place: complex) -> bool:
        return self.depth(place) > _MARGIN

    def met_by(self, path: Points) -> list[str]:
        """The names of the closures that a path leads through."""
        discs = zip(self._names, self._discs, strict=True)
        met = (name for name, (centre, radius) in discs if (abs(path - centre) < radius + _MARGIN).any())
        return list(dict.fromkeys(met))

    def bar(self, costs: Values) -> None:
        """Raise the driving grid's costs, so that a robot squeezes past a disc only if it must."""
        for extra, factor in (_MARGIN + _BERTH, _BERTH_COST), (_MARGIN, np.inf):
            if cells := [cells_around(self.atlas, centre, radius + extra) for centre, radius in self._discs]:
                costs[np.concatenate(cells)] *= factor
