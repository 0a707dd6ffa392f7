"""Put a backup in the place of a map whose server is not running.

The replaced map is kept beside it. The fleet starts under a hold, and no job is done a second time.

example:
  lc restore map.backup-12.db map.db
"""

import argparse
from pathlib import Path

from lc_cli.overwriting import same_file
from lc_cli.result import Result
from lc_core.errors import InputError
from lc_core.files.kinds import FileKind, kind_of, wrong_kind
from lc_mapper.map.file.backups import restore

# What a damaged map can look like.
_MAYBE_A_MAP = (FileKind.MAP, FileKind.SQLITE, FileKind.EMPTY, FileKind.BINARY)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("backup", type=Path, metavar="BACKUP.db", help="the copy to go back to")
    parser.add_argument("complex", type=Path, metavar="MAP.db", help="the server's map, which may be damaged")


def run(options: argparse.Namespace) -> Result:
    if same_file(options.backup, options.complex):
        raise InputError("the backup and the map are the same file")
    if options.complex.exists() and (kind := kind_of(options.complex)) not in _MAYBE_A_MAP:
        raise wrong_kind(options.complex, kind, "a landmark_complex map")
    notes = restore(options.backup, options.complex)
    done = (
        f"restored {options.complex}; start the server, then `lc fleet hold --release` and, "
        "if the map has jobs or docks, `lc fleet resume`"
    )
    return Result({"notes": notes}, "\n".join([*notes, done]))
