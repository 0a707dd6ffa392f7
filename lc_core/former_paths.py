"""Keeping released names alive after what they name has moved."""

import importlib
import sys
from collections.abc import Mapping, Sequence
from functools import partial
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, resolve_name
from types import ModuleType
from typing import Any


def keep_former_paths(
    package: str, modules: Mapping[str, str], folders: Mapping[str, str] | None = None
) -> None:
    """Make a former path in `package` give the very module that is now elsewhere, which is loaded only then.

    Both tables lead from a former path to the present one, which may be relative. A module of a former folder
    is found under its own name in the present folder, unless `modules` lists it. A file for each former path
    would do the same, but would bury the folders that explain a package.
    """

    def in_full(table: Mapping[str, str]) -> dict[str, str]:
        return {f"{package}.{former}": resolve_name(present, package) for former, present in table.items()}

    sys.meta_path.insert(0, _Forwarder(in_full(folders or {}), in_full(modules)))


def moved_to(part: str, *names: str) -> list[Any]:
    """Properties that read and write the attributes `names`, which an object now keeps in its `part`."""

    def forward(name: str) -> property:
        return property(
            lambda owner: getattr(getattr(owner, part), name),
            lambda owner, value: setattr(getattr(owner, part), name, value),
        )

    return [forward(name) for name in names]


class _Forwarder:
    """A finder and a loader in one, as `importlib` defines them."""

    def __init__(self, folders: Mapping[str, str], modules: Mapping[str, str]) -> None:
        self._folders = folders
        self._modules = modules

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in self._folders and self._present_path(name) is None:
            return None
        # `importlib.abc.Loader` is not inherited from, since importing it would slow the start of `lc`.
        return ModuleSpec(name, self, is_package=name in self._folders)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if name in self._folders:
            vars(module)["__getattr__"] = partial(_offered_by, self._folders[name])
        else:
            sys.modules[name] = importlib.import_module(self._present_path(name) or name)

    def _present_path(self, name: str) -> str | None:
        if name in self._modules:
            return self._modules[name]
        folder, _, module = name.rpartition(".")
        present = f"{self._folders[folder]}.{module}" if folder in self._folders else None
        return present if present and find_spec(present) else None


def _offered_by(folder: str, name: str) -> object:
    """What a folder's `__init__` defines. Its modules are left to the finder, since one may have moved on."""
    found = getattr(importlib.import_module(folder), name)
    if isinstance(found, ModuleType):
        raise AttributeError(name)
    return found
