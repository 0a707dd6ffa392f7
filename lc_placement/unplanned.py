"""How much of a floor's picture is not planned, and why."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from lc_placement.floor import Floor, Mask
from lc_placement.masks import grown
from lc_placement.survey import SurveyedFloor

# Each cause, by its name in --json and in the library, with the words that follow its area.
CAUSES = {
    "outdoors": "outdoors",
    "walls": "walls, obstacles or other dark areas",
    "beside_walls": "nearer to a wall than the robot's radius",
    "unreachable": "rooms that the robot cannot reach",
    "narrow": "too narrow for the robot; check the scale and --robot-radius",
    "unknown": "grey or transparent around the building, which means unknown",
    "unknown_indoors": "grey, which means unknown; a higher --free-thresh makes light greys floor",
    "transparent": "transparent, which means unknown",
    "streaks": "thin streaks of unknown cells between laser rays; --fill-streaks makes them floor",
    "coloured": "colours too dark for floor in a grid; --read-as vacuum takes coloured rooms for floor",
}
_DOUBTFUL = ("narrow", "unknown_indoors", "transparent", "streaks", "coloured")  # these may well be floor
_MUCH = 0.2  # share of a picture, or of what may be floor, from which its loss is worth telling
_NOTABLE = 0.02  # share of the unplanned area from which a cause is named, which keeps the list short


@dataclass(frozen=True, eq=False)
class PicturedFloor(SurveyedFloor):
    """A floor that knows how its picture was read."""

    read_as: str = "grid"
    not_free: Mapping[str, float] = field(default_factory=dict)  # square metres by cause, except for walls

    @cached_property
    def unplanned(self) -> dict[str, float]:
        """Square metres of the picture by cause. With `area`, they add up to the whole picture."""
        survey, rest = self.survey, self.free & ~self.reachable
        areas = dict(self.not_free)
        areas["outdoors"] = 0.0 if survey.outdoors is None else self._area_of(survey.outdoors)
        rest = rest if survey.outdoors is None else rest & ~survey.outdoors
        for cause, centres in (("beside_walls", self.reachable), ("unreachable", survey.left_out)):
            if centres is not None:
                swept = rest & grown(centres, self.robot_radius / self.resolution + 1)
                areas[cause], rest = self._area_of(swept), rest & ~swept
        areas["narrow"] = self._area_of(rest)
        areas["walls"] = picture_area(self) - self.area - sum(areas.values())
        return {cause: round(area, 2) for cause, area in _largest_first(areas) if round(area, 2) > 0}

    def _area_of(self, mask: Mask) -> float:
        return float(np.count_nonzero(mask)) * self.resolution**2


def picture_area(floor: Floor) -> float:
    return floor.free.size * floor.resolution**2


def much_is_unplanned(floor: PicturedFloor) -> bool:
    lost = sum(area for cause, area in floor.unplanned.items() if cause != "beside_walls")
    return lost > _MUCH * picture_area(floor)


def doubtful_areas(floor: PicturedFloor) -> dict[str, float]:
    """The unplanned areas that may well be floor; none unless they are much beside the planned one."""
    areas = {cause: area for cause, area in floor.unplanned.items() if cause in _DOUBTFUL}
    return areas if sum(areas.values()) > _MUCH * (floor.area + sum(areas.values())) else {}


def in_words(areas: Mapping[str, float]) -> list[str]:
    """A phrase for each cause that matters."""
    least = _NOTABLE * sum(areas.values())
    return [f"{area:.1f} m2: {CAUSES[cause]}" for cause, area in _largest_first(areas) if area > least]


def _largest_first(areas: Mapping[str, float]) -> list[tuple[str, float]]:
    return sorted(areas.items(), key=lambda one: -one[1])
