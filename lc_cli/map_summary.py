"""What a command says of a map that it has written."""

from pathlib import Path

from lc_cli.result import Result
from lc_core.words import counted
from lc_mapper.charting.senders import PHONE
from lc_mapper.fleet.upkeep.ailments import REASONS
from lc_mapper.fleet.upkeep.robots import faulty_robots
from lc_mapper.fleet.upkeep.suspects import false_landmarks, misplaced, scale_warning
from lc_mapper.map.site_map import SiteMap

_NO_EDGES = (
    "warning: the map has no edges, so no robot can find a way on it. No two beacons were heard together: "
    "they may be too far apart, or a log's times may be in another unit (--time-unit, --linger)"
)


def map_summary(site: SiteMap, path: Path, notes: list[str]) -> Result:
    landmarks, edges, triangles = site.complex.size
    counts = {
        "observations": site.complex.observations,
        "landmarks": landmarks,
        "edges": edges,
        "triangles": triangles,
    }
    summary = ", ".join(counted(count, name.removesuffix("s")) for name, count in counts.items())
    area = round(atlas.area) if (atlas := site.places.atlas) else 0
    summary += f"; places on {area} m2" if atlas else ""
    notes = notes + _suspicions(site) + ([] if edges else [_NO_EDGES])
    return Result(
        {**counts, "places_area": area, "notes": notes},
        "\n".join([*notes, f"wrote {path}: {summary}"]),
        ok=edges > 0,
    )


def _suspicions(site: SiteMap) -> list[str]:
    if not site.places.keyframes:
        return []
    senders = false_landmarks(site).items()
    findings = [
        *(f"{site.name_of(one)} {REASONS[kind]}" for one, kind in senders if kind != PHONE),
        *(f"{robot or 'the robot'} {fault}" for robot, fault in faulty_robots(site).items()),
        *(f"{site.name_of(one)} {its.reason}" for one, its in misplaced(site).items()),
        scale_warning(site),
    ]
    return [f"warning: {one}" for one in findings if one]
