"""Checking what a program passes to the library."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from difflib import get_close_matches
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from lc_core.errors import InputError
from lc_core.files.paths import AnyPath, path_of
from lc_core.settings import Settings
from lc_navigation.protocol import RequestError

Value = bool | int | float | str  # of a setting

_ACCEPTED: dict[type, type] = {float: Real, int: Integral}  # so that NumPy's numbers will do


def new_path(path: AnyPath, overwrite: bool) -> Path:
    if (target := path_of(path)).exists() and not overwrite:
        raise InputError(f"{target} exists; pass overwrite=True to replace it")
    return target


def checked(given: Mapping[str, Value], *kinds: type[Settings]) -> dict[str, Value]:
    """The settings as plain values. A name that none of the groups has, or a wrong type, is refused."""
    types: dict[str, type] = {field.name: type(field.default) for kind in kinds for field in fields(kind)}
    for name, value in given.items():
        if name not in types:
            guess = "".join(f"; did you mean {one}?" for one in get_close_matches(name, types, 1))
            raise InputError(f"there is no setting {name}{guess}")
        if not isinstance(value, _ACCEPTED.get(types[name], types[name])):
            raise InputError(f"{name} must be of type {types[name].__name__}, not {value!r}")
    return {name: types[name](value) for name, value in given.items()}


@contextmanager
def as_input_errors() -> Iterator[None]:
    try:
        yield
    except RequestError as error:
        raise InputError(str(error)) from None


def finite(name: str, value: Any) -> float:
    if not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r:.80}")
    return float(value)


def text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} must be text, not {value!r:.80}")
    return value


def whole(name: str, value: Any) -> int:
    if not isinstance(value, Integral) or int(value) < 0:
        raise InputError(f"{name} must be a whole number that is not negative, not {value!r:.80}")
    return int(value)
