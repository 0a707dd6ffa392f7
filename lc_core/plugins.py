"""Finding a user's own function or class by its name."""

import importlib
import importlib.util
import sys
from collections.abc import Callable, Collection
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from lc_core.errors import InputError, described
from lc_core.files.paths import path_of

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

FORMS = "MODULE:NAME or FILE.py:NAME"  # the ways to say where a plug-in is


def find_plugin(kind: str, name: str, ours: Collection[str]) -> Callable[..., Any]:
    """The plug-in that `name` gives the place of, or that an installed package has registered as `name`.

    `kind` is policy, navigator, localiser or source. `ours` are its built-in names, for the error message.
    """
    if ":" in name:
        return load(name)
    if entry := registered(kind).get(name):
        return _named_in(_imported(entry.module), entry.module, entry.attr)
    known = ", ".join(dict.fromkeys([*ours, *registered(kind)]))
    raise InputError(f"{kind} must be one of {known}, or {FORMS}, not {name[:80]!r}")


def registered(kind: str) -> "dict[str, EntryPoint]":
    """The entry points of the group `landmark_complex.KIND`, by name. None of them is imported."""
    from importlib import metadata  # slow to import, and most runs have no plug-in

    return {entry.name: entry for entry in metadata.entry_points(group=f"landmark_complex.{kind}")}


def load(reference: str) -> Callable[..., Any]:
    """Import MODULE:NAME or FILE.py:NAME. This runs the user's code, so it must not come from the network."""
    place, _, name = reference.rpartition(":")
    if not (place and name.isidentifier()):
        raise InputError(f"a plug-in must be {FORMS}, not {reference!r}")
    path = file_of(reference)
    return _named_in(_run_file(path) if path else _imported(place), str(path or place), name)


def file_of(reference: str) -> Path | None:
    """The file of FILE.py:NAME, and None for any other kind of name."""
    place = reference.rpartition(":")[0]
    is_file = place.lower().endswith(".py") or "/" in place
    return path_of(place) if is_file else None


def _named_in(module: ModuleType, place: str, name: str | None) -> Callable[..., Any]:
    found: Callable[..., Any] | None = getattr(module, name or "", None)
    if not callable(found):
        raise InputError(f"{place} has no function or class named {name}")
    return found


def _imported(module: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except Exception as error:
        raise InputError(f"{module}: cannot be loaded: {described(error)}") from error


def _run_file(path: Path) -> ModuleType:
    # Each file gets a name of its own, which cannot hide an installed module.
    name = "lc_plugin_" + str(path.resolve()).encode(errors="surrogateescape").hex()
    if name in sys.modules:
        return sys.modules[name]
    spec = importlib.util.spec_from_file_location(name, path)
    if not (path.is_file() and spec and spec.loader):
        raise InputError(f"{path}: no such Python file")
    # As for a script: dataclasses look their module up, and the file may import its neighbours.
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    sys.path.append(str(path.resolve().parent))
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        del sys.modules[name]
        raise InputError(f"{path}: cannot be loaded: {described(error)}") from error
    return module
