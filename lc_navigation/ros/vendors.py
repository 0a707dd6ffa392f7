"""Interfaces that are imported only when chosen, so that no vendor's package is a dependency."""

import importlib
from typing import Any

from lc_core.errors import InputError


def vendor_type(name: str, needed_for: str) -> Any:
    """`name` is like `create_msgs/msg/Bumper`, and `needed_for` is the setting that asks for it."""
    package, folder, kind = name.split("/")
    try:
        return getattr(importlib.import_module(f"{package}.{folder}"), kind)
    except ImportError:
        raise InputError(f"{needed_for} needs the package {package}; install and source it") from None
