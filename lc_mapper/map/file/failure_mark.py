"""Leaving word for the next server that a save has failed, on a disk that takes no more."""

import os
from contextlib import suppress
from pathlib import Path

from lc_core.files.syncing import sync_folder


class FailureMark:
    """An empty file beside the map, which is only renamed, since that needs no free space.

    It ends in `-saving` while a server runs, and in `-failed` while the map lacks some of what it knew.
    """

    def __init__(self, path: Path) -> None:
        self._fine, self._failed = (Path(f"{path.resolve()}-{suffix}") for suffix in ("saving", "failed"))
        self.is_set = os.path.lexists(self._failed)
        with suppress(OSError):
            (self._failed if self.is_set else self._fine).touch()

    def set(self, failed: bool) -> None:
        if failed != self.is_set:
            old, new = (self._fine, self._failed) if failed else (self._failed, self._fine)
            with suppress(OSError):  # it is tried again at the next save
                if old.exists():
                    old.replace(new)
                else:
                    new.touch()
                self.is_set = failed
                sync_folder(new.parent)

    def close(self) -> None:
        with suppress(OSError):
            self._fine.unlink()
