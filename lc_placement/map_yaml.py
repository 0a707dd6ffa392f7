"""The YAML file of a map_server map."""

import logging
import math
import os
import re
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

import yaml

from lc_core.errors import InputError
from lc_core.files.paths import path_of
from lc_core.files.text import open_text
from lc_placement.floor_kinds import GIVE_A_FLOOR, naming

_LARGEST_FILE = 100_000  # characters; a map's YAML file has a few hundred, so a longer file is something else
_TABLE = re.compile(r"[\w\" ]+([,;\t|][\w\" ()/.-]*)+(\n|$)")  # a header of two or more columns
_MODES = ("trinary", "scale", "raw")  # the modes that nav2's map server knows
_FLAGS = {"0": False, "false": False, "no": False, "off": False}  # the spellings of `negate`
_FLAGS |= {"1": True, "true": True, "yes": True, "on": True}

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class MapDescription:
    """How to read an image as a map. The defaults are those of nav2's map saver."""

    image: Path
    resolution: float
    origin: tuple[float, float, float] = (0.0, 0.0, 0.0)
    free_thresh: float = 0.196
    occupied_thresh: float = 0.65
    negate: bool = False
    mode: str = "trinary"


def read_description(path: Path) -> MapDescription:
    """Read a map's YAML file, forgiving the slips that savers and editors are known to make."""
    text = _read_text(path)
    with naming(path):
        return _describe(path, _parse(text))


def image_of(path: Path) -> Path:
    """The image that a map's YAML file names, found as `read_description` finds it but without a word."""
    with path.open("rb") as file:
        head = file.read(_LARGEST_FILE)
    # Only `open_text` unpacks and tells the wide encodings, but it comments on the others.
    wide = head.startswith(b"\x1f\x8b") or b"\0" in head[:4]
    try:
        text = _read_text(path) if wide else head.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = head.decode("cp1252", "replace")
    return _find_image(path, str(_parse(text).get("image", "")).strip(), quietly=True)


def _read_text(path: Path) -> str:
    with open_text(path) as file:
        return file.read(_LARGEST_FILE + 1)


def _parse(text: str) -> dict[str, object]:
    if _TABLE.match(text) and not re.search(r"(?i)image[\"']?\s*:", text):
        raise InputError(f"this is a table, such as a beacon list, not a floor plan; {GIVE_A_FLOOR}")
    if len(text) > _LARGEST_FILE:
        raise InputError(f"longer than {_LARGEST_FILE:,} characters, so not a map's YAML file")
    try:
        # BaseLoader leaves every value as text, so 1e+03 and "0.05" are read like any number.
        entries = yaml.load(text.expandtabs(2).replace("\xa0", " "), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"line {mark.line + 1}: " if mark else ""
        raise InputError(f"{place}not valid YAML ({getattr(error, 'problem', 'not text')})") from None
    if not isinstance(entries, dict) or "image" not in map(str.lower, entries):
        raise InputError(f"not a map's YAML file: it needs the keys image and resolution; {GIVE_A_FLOOR}")
    return {key.lower(): value for key, value in entries.items()}


def _describe(path: Path, entries: dict[str, object]) -> MapDescription:
    def text(key: str, default: object = "") -> str:
        value = entries.get(key, str(default))
        if not isinstance(value, str) or not value.strip():
            raise InputError(f"{key} needs a single value")
        return value.strip()

    mode, negate = text("mode", MapDescription.mode).lower(), text("negate", 0).lower()
    if mode not in _MODES:
        raise InputError(f"mode is {mode!r}, not one of {', '.join(_MODES)}")
    if negate not in _FLAGS:
        raise InputError(f"negate is {negate!r}, not 0 or 1")
    return MapDescription(
        resolution=_number("resolution", text("resolution"), 0.001, 10),
        origin=_origin(entries.get("origin", ["0"] * 3)),
        free_thresh=_number("free_thresh", text("free_thresh", MapDescription.free_thresh), 0, 1),
        occupied_thresh=_number(
            "occupied_thresh", text("occupied_thresh", MapDescription.occupied_thresh), 0, 1
        ),
        negate=_FLAGS[negate],
        mode=mode,
        image=_find_image(path, text("image")),
    )


def _number(key: str, text: str, lowest: float, highest: float) -> float:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not lowest <= value <= highest:
        raise InputError(f"{key} is {text[:40]!r}, not a number from {lowest:g} to {highest:g}")
    return value


def _origin(values: object) -> tuple[float, float, float]:
    if not isinstance(values, list) or [type(value) for value in values] != [str] * 3:
        raise InputError("origin must be [x, y, yaw]")
    if values[2].lower().lstrip("+-.") == "nan":
        _log.info("the map's yaw is %s, a known fault of map savers; it is taken as 0", values[2])
        values = [*values[:2], "0"]
    x, y, yaw = (_number("origin", value, -1e8, 1e8) for value in values)
    return x, y, yaw


def _find_image(path: Path, name: str, quietly: bool = False) -> Path:
    stated = path.parent / path_of(name)
    beside = path.parent / PureWindowsPath(name).name  # also splits at backslashes
    if os.path.isfile(stated):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        return stated
    if not os.path.isfile(beside):  # noqa: PTH113
        raise InputError(f"its image {stated} does not exist")
    if not quietly:
        _log.info("%s does not exist; using %s", stated, beside)
    return beside
