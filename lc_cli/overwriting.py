"""The one rule on what an output may replace."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from lc_cli import own_outputs
from lc_core.errors import InputError
from lc_core.files.text import is_read_only
from lc_core.tables.hints import present_hints
from lc_mapper.map.file.schema import is_map


def same_file(first: Path, second: Path) -> bool:
    """By any path or link, and also if neither exists yet."""
    try:
        return first.samefile(second)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)


@dataclass
class Guard:
    """For one run of a command. It is asked before the work, and again as each file is put in place."""

    writer: str  # the command; it may replace what it has written itself
    force: bool
    inputs: list[Path]
    edited: list[Path] = field(default_factory=list)  # inputs whose editing in place is the command's job
    maps: dict[Path, str] = field(default_factory=dict)  # outputs that are maps, each with its own writer

    def check_all(self, outputs: Iterable[Path]) -> None:
        earlier: list[Path] = []
        for path in outputs:
            self.check(path)
            if (path.is_file() or not path.exists()) and any(same_file(path, other) for other in earlier):
                raise InputError(f"{path} is given for two outputs; choose another name for one")
            earlier.append(path)

    def check(self, path: Path) -> None:
        try:
            self._check(path)
        except OSError as error:
            raise InputError(f"{path}: cannot write: {error.strerror or error}") from error

    def before_replacing(self, path: Path, new: Path) -> None:
        self.check(path)
        # What was edited in place holds a person's work, of which no other copy is left.
        if not any(same_file(path, one) for one in self.edited):
            own_outputs.remember(new, self.maps.get(path, self.writer))
        elif not self.force and any(same_file(path, one) for one in present_hints().with_remarks):
            raise InputError(
                f"{path} has titles or comments, which editing it in place would lose; "
                "choose another name, or give --force"
            )

    def _check(self, path: Path) -> None:
        if path.is_dir():
            raise InputError(f"{path} is a folder, not a file")
        if path.exists() and not path.is_file():
            return  # a pipe or a device
        if not (folder := Path(os.path.realpath(path)).parent).is_dir():
            raise InputError(
                f"{path}: the folder {folder if path.is_symlink() else path.parent} does not exist"
            )
        if path not in self.maps and is_map(path):
            raise InputError(f"{path} is a map; choose another name for the output")
        for one in self.inputs:
            if same_file(path, one):
                alias = f" ({one})" if path != one else ""
                raise InputError(
                    f"{path} is an input of this command{alias}; choose another name for the output"
                )
        if not os.access(folder, os.W_OK):
            raise InputError(f"{path}: cannot write: the folder {folder} is read-only")
        if path.exists():
            self._check_existing(path)

    def _check_existing(self, path: Path) -> None:
        if self.force:
            return
        if is_read_only(path):
            raise InputError(f"{path} is read-only; give --force to overwrite it")
        in_place = path not in self.maps and any(same_file(path, one) for one in self.edited)
        if not (
            in_place or not path.stat().st_size or own_outputs.is_own(path, self.maps.get(path, self.writer))
        ):
            raise InputError(
                f"{path} exists, and is not an untouched output of this command; "
                "choose another name, or give --force to overwrite it"
            )
