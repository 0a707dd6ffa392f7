"""The files that commands write, checked before any long work."""

import argparse
from pathlib import Path

from lc_cli.result import Result
from lc_mapper.map_file import is_map
from lc_mapper.site_map import SiteMap
from lc_mapper.store import write_map
from lc_sensing.errors import InputError


def add_output(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=meaning)


def add_map_output(parser: argparse.ArgumentParser) -> None:
    add_output(parser, "the map to write")
    parser.add_argument("--force", action="store_true", help="overwrite the map if it exists")


def check_map_output(options: argparse.Namespace) -> None:
    _check_folder(options.output)
    if options.output.exists() and options.output.stat().st_size and not options.force:
        raise InputError(f"{options.output} exists; give --force to overwrite it")


def map_written(options: argparse.Namespace, site: SiteMap, notes: list[str]) -> Result:
    """Write the map, and sum it up."""
    write_map(options.output, site)
    landmarks, edges, triangles = site.complex.size
    counts = {
        "observations": site.complex.observations,
        "landmarks": landmarks,
        "edges": edges,
        "triangles": triangles,
    }
    summary = ", ".join(f"{count} {name}" for name, count in counts.items())
    area = round(atlas.area) if (atlas := site.places.atlas) else 0
    summary += f"; places on {area} m2" if atlas else ""
    return Result(
        {**counts, "places_area": area, "notes": notes},
        "\n".join([*notes, f"wrote {options.output}: {summary}"]),
    )


def check_outputs(*paths: Path | None, inputs: tuple[Path | None, ...] = ()) -> None:
    """Refuse, before any long work, outputs that cannot be written or that would destroy something."""
    taken = [path.resolve() for path in inputs if path]
    for path in filter(None, paths):
        _check_folder(path)
        if is_map(path):
            raise InputError(f"{path} is a map; choose another name for the output")
        if path.resolve() in taken:
            raise InputError(f"{path} is given twice; choose another name for the output")
        taken.append(path.resolve())


def make_folder(path: Path) -> Path:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    return path


def _check_folder(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder, not a file")
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist")
