"""Flags from settings classes, and the other arguments that several commands share."""

import argparse
from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from lc_mapper.map_file import is_map
from lc_mapper.site_map import SiteMap
from lc_mapper.store import write_map
from lc_sensing.errors import InputError
from lc_sensing.settings import Settings, describe

S = TypeVar("S", bound=Settings)


class Result(NamedTuple):
    """A command's answer, for programs and for people."""

    data: dict[str, Any]
    text: str
    ok: bool = True


def add_settings(parser: argparse.ArgumentParser, *kinds: type[Settings], omit: tuple[str, ...] = ()) -> None:
    for kind in kinds:
        group = parser.add_argument_group((kind.__doc__ or "").rstrip("."))
        for field in fields(kind):
            flag, meaning = ("--" + field.name.replace("_", "-"), field.metadata["help"].replace("%", "%%"))
            if field.name in omit:
                continue
            if type(field.default) is bool:
                switch: Any = argparse.BooleanOptionalAction if field.default else "store_true"
                group.add_argument(flag, action=switch, default=field.default, help=meaning)
                continue
            notes = [describe(field)] if field.metadata["choices"] else []
            if field.default != "":
                notes.append(f"default {field.default:{'.4g' if type(field.default) is float else ''}}")
            group.add_argument(
                flag,
                type=type(field.default),
                default=field.default,
                metavar="N" if type(field.default) in (int, float) else None,
                help=f"{meaning} ({'; '.join(notes)})" if notes else meaning,
            )


def settings_from(options: argparse.Namespace, kind: type[S]) -> S:
    return kind(**{field.name: getattr(options, field.name, field.default) for field in fields(kind)})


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
    return Result({**counts, "notes": notes}, "\n".join([*notes, f"wrote {options.output}: {summary}"]))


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
