"""What `lc place` and `lc check` share: the zone, the certificate and the plan."""

import argparse
from collections import Counter
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from lc_cli.floor_report import MAY_BE_OUTDOORS, floor_report
from lc_cli.options import settings_from
from lc_cli.pictures.figures import add_plan
from lc_cli.pictures.plan import coverage_shading, draw_plan, separation_shading
from lc_cli.result import Result
from lc_core.errors import InputError
from lc_placement.beacons import CEILING, Beacon, grid_points, grid_spots, numbers_of
from lc_placement.certificate import Certificate, Place, certify
from lc_placement.floor import Floor, Mask
from lc_placement.floor_reader import read_zone
from lc_placement.planning import BY_LEVELS
from lc_placement.radio_places.certificate import RadioCertificate, certify_places
from lc_placement.radio_places.planner import NOT_REDUNDANT
from lc_placement.unplanned import PicturedFloor, doubtful_areas
from lc_sensing.settings import Footprint
from lc_sim.profiles import require_all_round
from lc_sim.settings import SensingSettings

_PLACES_SHOWN = 3  # places of each kind that are printed, which keeps the summary short; --json lists all
_ROBOTS = {
    "commands": "with neither gyro nor odometry; if yours have one, give --motion and use fewer beacons",
    "gyro": "with a gyro",
    "odometry": "with odometry",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--zone", type=Path, metavar="ZONE.yaml", help="a map whose free cells are those to cover"
    )
    add_plan(parser, "draw a numbered plan")


def zone_from(options: argparse.Namespace, floor: Floor) -> Mask:
    return read_zone(options.zone, floor) if options.zone else floor.reachable


def certified(
    options: argparse.Namespace,
    floor: Floor,
    footprint: Footprint,
    zone: Mask,
    beacons: Sequence[Beacon],
    installed: int = 0,
) -> Result:
    if settings_from(options, SensingSettings).sensor == BY_LEVELS:
        require_all_round(footprint, f"the {BY_LEVELS} profile")
        data, text, ok = _certified_by_levels(options, floor, zone, beacons, installed)
    else:
        data, text, ok = _certified_by_sight(options, floor, footprint, zone, beacons, installed)
    areas = floor_report(floor)
    if ok and areas.data["may_be_outdoors"]:
        text += f", but {MAY_BE_OUTDOORS}"
    elif ok and areas.data["left_out_rooms"]:
        text += f" for the planned area; {areas.data['left_out_area']:.0f} m2 are left out"
    elif ok and isinstance(floor, PicturedFloor) and (doubtful := doubtful_areas(floor)):
        text += f" for the planned area; {sum(doubtful.values()):.0f} m2 that may be floor are not planned"
    return Result(data | areas.data, f"{areas.text}\n{text}", ok)


def _certified_by_sight(
    options: argparse.Namespace,
    floor: Floor,
    footprint: Footprint,
    zone: Mask,
    beacons: Sequence[Beacon],
    installed: int,
) -> Result:
    certificate = certify(floor, footprint, zone, grid_points(beacons, floor))
    for path in options.plan:
        draw_plan(path, floor, beacons, coverage_shading(certificate), installed)
    faults, data = certificate.faults(options.coverage, options.redundant), _figures(certificate, "heard")
    data |= {name: [place._asdict() for place in data[name]] for name in ("blind_spots", "weak_places")}
    numbers = numbers_of(beacons)
    unheard = sorted(numbers[place] for place in certificate.unheard)
    data |= {"unheard": unheard, "certified": not faults, "faults": faults}
    return Result(data, _in_words(certificate, unheard, faults), not faults)


def _certified_by_levels(
    options: argparse.Namespace, floor: Floor, zone: Mask, beacons: Sequence[Beacon], installed: int
) -> Result:
    if options.redundant:
        raise InputError(NOT_REDUNDANT)
    certificate = certify_places(floor, zone, grid_spots(beacons, floor), options.motion)
    for path in options.plan:
        draw_plan(path, floor, beacons, separation_shading(certificate), installed)
    faults, weak = certificate.faults(options.coverage), certificate.confusable_places
    data = _figures(certificate, "separations") | {"confusable_places": [place._asdict() for place in weak]}
    lines = [
        f"{_density(certificate)}; {_heights(beacons)}",
        f"coverage     {certificate.coverage:.2%}",
        f"distinct     {certificate.distinct:.1%} of the floor; "
        f"median separation {certificate.median_separation:.1f}",
        f"robots       {_ROBOTS[options.motion]}",
        *_places("hard to tell apart", weak),
        _verdict(faults),
    ]
    return Result(data | {"certified": not faults, "faults": faults}, "\n".join(lines), not faults)


def _figures(certificate: Certificate | RadioCertificate, without: str) -> dict[str, Any]:
    return {one.name: getattr(certificate, one.name) for one in fields(certificate) if one.name != without}


def _density(certificate: Certificate | RadioCertificate) -> str:
    return (
        f"beacons      {certificate.beacons}, one per {certificate.area / max(certificate.beacons, 1):.1f} m2"
    )


def _heights(beacons: Sequence[Beacon]) -> str:
    given = [beacon for beacon in beacons if beacon.other_columns.get("z")]
    if not given:
        return f"no heights are given, so all are taken to hang at {CEILING:g} m"
    low = sum(beacon.height < CEILING for beacon in given)
    return f"{low} below the ceiling, as the column {given[0].height_column} says"


def _verdict(faults: list[str]) -> str:
    return "NOT CERTIFIED: " + "; ".join(faults) if faults else "certified"


def _in_words(certificate: Certificate, unheard: list[int], faults: list[str]) -> str:
    pieces, holes = certificate.betti
    coverage, after_loss = certificate.coverage, certificate.coverage_after_one_loss
    lines = [
        _density(certificate),
        f"coverage     {coverage:.2%}; {after_loss:.2%} after the worst loss of one",
        f"pieces (b0)  {pieces}",
        f"holes (b1)   {holes}, of which {certificate.false_holes} false",
        f"islands      {certificate.islands}; small ones make no hole",
        *_places("blind spots", certificate.blind_spots),
        *_places("weak places", certificate.weak_places),
    ]
    if unheard:
        lines.append("never heard  beacons " + ", ".join(map(str, unheard)))
    return "\n".join([*lines, _verdict(faults)])


def _places(title: str, places: list[Place]) -> list[str]:
    lines, shown = [], Counter[str]()
    for place in places:
        shown[place.kind] += 1
        if shown[place.kind] <= _PLACES_SHOWN:
            lines.append(f"  {place.kind} at ({place.x:g}, {place.y:g}): {place.detail}")
    more = " (--json lists all)" if len(lines) < len(places) else ""
    return [f"{title}  {len(places)}{more}", *lines]
