"""The planned and the left-out area of a floor, for programs and for people."""

from lc_cli.result import Result
from lc_placement.floor import Floor
from lc_placement.survey import surveyed
from lc_placement.unplanned import PicturedFloor, in_words, much_is_unplanned, picture_area

_ROOMS_SHOWN = 10  # left-out rooms that are printed, which keeps the summary short; --json lists all
MAY_BE_OUTDOORS = "the planned area reaches the image's edge, so it may be outdoors"


def unplanned_report(floor: Floor) -> Result:
    """Of the whole picture. The text is empty unless much of that is not planned."""
    data = {"picture_area": round(picture_area(floor), 2), "unplanned": floor.unplanned}
    if not (isinstance(floor, PicturedFloor) and much_is_unplanned(floor)):
        return Result(data, "")
    total = (
        f"not planned  {picture_area(floor) - floor.area:.1f} of the picture's {picture_area(floor):.1f} m2"
    )
    return Result(data, "\n  ".join([total, *in_words(floor.unplanned)]))


def floor_report(floor: Floor) -> Result:
    survey, drawing = surveyed(floor).survey, surveyed(floor).drawing
    outdoors = floor.unplanned.get("outdoors", 0.0)
    data = {
        "read_as": floor.read_as if isinstance(floor, PicturedFloor) else "grid",
        "planned_area": round(survey.planned_area, 2),
        "left_out_area": round(survey.left_out_area, 2),
        "left_out_rooms": [room._asdict() for room in survey.rooms],
        "outdoor_area": outdoors,
        "may_be_outdoors": survey.open_to_edge,
        "doors": drawing.doorways.mean(axis=1).round(2).tolist() if drawing else [],
    }
    more = " (--json lists all rooms)" if len(survey.rooms) > _ROOMS_SHOWN else ""
    lines = [
        f"planned      {survey.planned_area:.1f} m2",
        f"left out     {survey.left_out_area:.1f} m2"
        + (" that the robot cannot reach" if survey.rooms else "")
        + more,
        *(f"  room at ({x:g}, {y:g}): {area:.1f} m2" for x, y, area in survey.rooms[:_ROOMS_SHOWN]),
        *([f"outdoors     {outdoors:.0f} m2"] if outdoors else []),
    ]
    unplanned = unplanned_report(floor)
    return Result(data | unplanned.data, "\n".join([*lines, unplanned.text]).rstrip())
