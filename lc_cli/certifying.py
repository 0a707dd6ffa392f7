"""What `lc place` and `lc check` share: the zone, the certificate and the plan."""

import argparse
from collections import Counter
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from lc_cli.pictures.figures import check_picture_name
from lc_cli.pictures.plan import draw_plan
from lc_cli.result import Result
from lc_placement.beacons import Beacon, grid_points
from lc_placement.certificate import Certificate, Place, certify
from lc_placement.floor import Floor, Mask
from lc_placement.floor_reader import read_zone
from lc_sensing.settings import Footprint

_PLACES_SHOWN = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--zone", type=Path, metavar="ZONE.yaml", help="a map whose free cells are those to cover"
    )
    parser.add_argument(
        "--plan",
        type=check_picture_name,
        action="append",
        default=[],
        metavar="FILE",
        help="draw a numbered plan as PNG, SVG or PDF; may be repeated",
    )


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
    certificate = certify(floor, footprint, zone, grid_points(beacons, floor))
    for path in options.plan:
        draw_plan(path, floor, beacons, certificate, installed)
    faults = certificate.faults(options.coverage, options.redundant)
    data = {
        field.name: getattr(certificate, field.name) for field in fields(certificate) if field.name != "heard"
    }
    data |= {name: [place._asdict() for place in data[name]] for name in ("blind_spots", "weak_places")}
    data |= {
        "unheard": [place + 1 for place in certificate.unheard],
        "certified": not faults,
        "faults": faults,
    }
    return Result(data, _in_words(certificate, faults), not faults)


def _in_words(certificate: Certificate, faults: list[str]) -> str:
    pieces, holes = certificate.betti
    each = certificate.area / max(certificate.beacons, 1)
    coverage, after_loss = certificate.coverage, certificate.coverage_after_one_loss
    lines = [
        f"beacons      {certificate.beacons}, one per {each:.1f} m2",
        f"coverage     {coverage:.2%}; {after_loss:.2%} after the worst loss of one",
        f"pieces (b0)  {pieces}",
        f"holes (b1)   {holes}, of which {certificate.false_holes} false",
        f"islands      {certificate.islands}; small ones make no hole",
        *_places("blind spots", certificate.blind_spots),
        *_places("weak places", certificate.weak_places),
    ]
    if certificate.unheard:
        lines.append("never heard  beacons " + ", ".join(str(place + 1) for place in certificate.unheard))
    return "\n".join([*lines, "NOT CERTIFIED: " + "; ".join(faults) if faults else "certified"])


def _places(title: str, places: list[Place]) -> list[str]:
    lines, shown = [], Counter[str]()
    for place in places:
        shown[place.kind] += 1
        if shown[place.kind] <= _PLACES_SHOWN:
            lines.append(f"  {place.kind} at ({place.x:g}, {place.y:g}): {place.detail}")
    more = " (--json lists all)" if len(lines) < len(places) else ""
    return [f"{title}  {len(places)}{more}", *lines]
