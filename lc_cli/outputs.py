"""The files that commands write, checked before any long work."""

import argparse
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from lc_cli.map_summary import map_summary
from lc_cli.overwriting import Guard, same_file
from lc_cli.result import Result
from lc_core.errors import InputError
from lc_core.files.kinds import FileKind, kind_of
from lc_core.files.paths import path_of
from lc_core.files.text import before_replacing
from lc_core.plugins import file_of
from lc_mapper.map.file.store import write_map
from lc_mapper.map.site_map import SiteMap

_NAMED_IN_SETTINGS = ("beacons", "log", "record")  # settings are text, but these name files
_PLUG_INS = ("world", "policy", "source")  # these may name a file of the user's code
_BESIDE_A_MAP = ("-wal", "-shm", "-journal")  # SQLite keeps a map's newest part in these


def add_force(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--force",
        action="store_true",
        help="overwrite a file that is read-only, edited or not this command's",
    )


def add_output(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=meaning)
    add_force(parser)


def add_folder_output(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FOLDER", help=meaning)
    add_force(parser)


def add_map_output(parser: argparse.ArgumentParser) -> None:
    add_output(parser, "the map to write")


def check_outputs(
    options: argparse.Namespace,
    *paths: Path | None,
    the_map: Path | None = None,
    edited: Sequence[Path | None] = (),
    variant: str = "",
) -> None:
    """Put the command's files under the rule on overwriting. All other files in `options` are its inputs.

    Of those, the first output may be one that is `edited`. A `variant` of a command may not replace what
    the plain one has written, nor the other way round.
    """
    outputs = [path for path in (the_map, *paths) if path]
    # A workbook has sheets and formats that writing it anew would lose.
    editable = [one for one in edited if one and outputs and same_file(one, outputs[0])]
    editable = [one for one in editable if kind_of(one) not in (FileKind.XLSX, FileKind.ZIP)]
    named = [one for one in _named_files(options) if not any(one is other for other in (*outputs, *editable))]
    inputs = [file for one in named for file in _with_companions(one)] + _floors(options)
    guard = Guard(options.command_name + variant, options.force, inputs, editable)
    if the_map:  # which may have taken hours, so only the same inputs may replace it unasked
        guard.maps[the_map] = " ".join([guard.writer, *sorted(map(os.path.realpath, named))])
    guard.check_all(outputs)
    before_replacing.set(guard.before_replacing)


def _named_files(options: argparse.Namespace) -> Iterator[Path]:
    for name, value in vars(options).items():
        if name == "output":
            continue
        yield from (one for one in (value if isinstance(value, list) else [value]) if isinstance(one, Path))
        if isinstance(value, str) and value and name in _NAMED_IN_SETTINGS:
            yield path_of(value)
        if isinstance(value, str) and name in _PLUG_INS and (code := file_of(value)):
            yield code


def _floors(options: argparse.Namespace) -> list[Path]:
    if not (floors := [path for name in ("map", "zone") if (path := getattr(options, name, None))]):
        return []
    from lc_placement.floor_reader import floor_files  # commands without a floor start without SciPy

    return [file for path in floors for file in floor_files(path)]


def _with_companions(path: Path) -> list[Path]:
    """A file, and those that are read with it."""
    if path.name == "metadata.yaml" or path.is_dir():  # of a rosbag2 recording
        folder = path if path.is_dir() else path.parent
        return [one for one in folder.glob("*") if one.suffix in (".yaml", ".db3", ".mcap", ".zstd")]
    beside = (Path(os.path.realpath(path) + ending) for ending in _BESIDE_A_MAP)
    return [path, *beside]


def map_written(options: argparse.Namespace, site: SiteMap, notes: list[str]) -> Result:
    """Write the map, and sum it up."""
    write_map(options.output, site)
    return map_summary(site, options.output, notes)


def make_folder(path: Path) -> Path:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    return path
