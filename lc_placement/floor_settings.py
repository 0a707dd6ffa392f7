"""The settings by which every command and node reads the same floor."""

from dataclasses import dataclass
from typing import ClassVar

from lc_core.settings import Settings, setting
from lc_placement.corrections import Corrections, groups_of_numbers

_POINT = "X,Y"  # the form of a flag that takes one point
_TWO_POINTS = "X1,Y1,X2,Y2"  # the form of a flag that takes two


@dataclass(frozen=True)
class FloorSettings(Settings):
    """How a map or a drawing becomes the floor that a robot drives on."""

    # The flags that may be repeated, with the form of one value. Semicolons join the values.
    repeatable: ClassVar[dict[str, str]] = {
        "erase": _TWO_POINTS,
        "wall": _TWO_POINTS,
        "door": _POINT,
        "outdoors": _POINT,
        "indoors": _POINT,
    }

    robot_radius: float = setting(0.15, "the robot's radius, in metres", (0, 2))
    resolution: float = setting(0.0, "metres per pixel of a bare image; 0 for a YAML file", (0, 10))
    free_thresh: float = setting(-1.0, "replaces the map's free_thresh; -1 keeps it", (-1, 1))
    grey_is_free: bool = setting(False, "let free_thresh decide on grey 205, as nav2 does")
    start: str = setting("", "X,Y of a point in the region to use; empty takes the largest")
    measure: str = setting(
        "",
        "the scale as X1,Y1,X2,Y2,METRES: two points from the top left corner, in an image's pixels or a "
        "PDF's points of 1/72 inch, and the real distance between them",
    )
    scale: str = setting("", "the scale that a PDF's page is drawn to, such as 1:100")
    page: int = setting(1, "the page of a PDF", (1, 10_000))
    read_as: str = setting(
        "auto",
        "whether an image is an architect's drawing, an occupancy grid to take cell for cell, or a vacuum's "
        "map with coloured rooms",
        choices=("auto", "drawing", "grid", "vacuum"),
    )
    thin_walls: bool = setting(False, "take a drawing's thin lines for walls too")
    door: str = setting("", "X,Y in metres of a door to open in a wall")
    wall: str = setting("", "X1,Y1,X2,Y2 in metres of the ends of a wall to add")
    erase: str = setting("", "X1,Y1,X2,Y2 in metres of opposite corners of a box to clear")
    outdoors: str = setting("", "X,Y in metres of a point in a region that is outdoors")
    indoors: str = setting("", "X,Y in metres of a point in a drawing's region that is indoors")
    fill_streaks: bool = setting(False, "take thin streaks of unknown cells between laser rays for floor")

    def corrections(self) -> Corrections:
        return Corrections(
            *(
                groups_of_numbers(getattr(self, name), f"--{name}", form)
                for name, form in self.repeatable.items()
            )
        )
