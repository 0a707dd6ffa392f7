"""Which ESP32 is meant, and the key to it."""

import base64
import binascii
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from secrets import token_bytes
from typing import NamedTuple
from urllib.parse import urlsplit

import yaml

from lc_core.errors import InputError
from lc_core.files.paths import path_of
from lc_core.files.text import open_text
from lc_core.settings import setting

API_PORT = 6053  # the TCP port on which ESPHome listens
MOST_ROBOTS = 40  # in one process, which has one core; more would make all of them late
KEY_BYTES = 32  # in a key, as the Noise protocol demands
_LARGEST_SECRETS = 1_000_000  # bytes; enough for thousands of devices
# Both a host's name and, with underscores for its hyphens, a ROS namespace. ESPHome takes 31 characters.
_NAME = re.compile(r"[a-z](-?[a-z0-9]){0,30}")
_LONGEST_NAME = 31  # characters


@dataclass(frozen=True)
class Device:
    name: str
    host: str
    port: int = API_PORT
    key: str = field(default="", repr=False)


def secrets_setting() -> str:
    """Declare the setting that a detector and a bridge share."""
    return setting("secrets.yaml", "ESPHome's file of secrets, with each ESP32's key as NAME_key", fixed=True)


def checked_name(text: str) -> str:
    name = text.strip().lower()
    if not _NAME.fullmatch(name) or len(name) > _LONGEST_NAME:
        raise InputError(
            f"a device's name is a letter and then letters, digits and single hyphens, "
            f"at most {_LONGEST_NAME} in all, not {text!r:.80}"
        )
    return name


def key_name(name: str) -> str:
    """What a device's key is called among the secrets."""
    return f"{name.replace('-', '_')}_key"


def new_key() -> str:
    return base64.b64encode(token_bytes(KEY_BYTES)).decode()


def parse_device(text: str) -> Device:
    """Read NAME, NAME@HOST or NAME@HOST:PORT.

    >>> parse_device("Ada.local"), parse_device("ada@192.0.2.7:6054")
    (Device(name='ada', host='ada.local', port=6053), Device(name='ada', host='192.0.2.7', port=6054))
    """
    name, at, address = text.strip().lower().partition("@")
    if not at and re.fullmatch(r"[\d.:]+", name):
        raise InputError(f"give the device's name with its address, as in ada@{name:.80}")
    name = checked_name(name.removesuffix(".local"))
    try:
        parts = urlsplit(f"//{address.strip() if at else f'{name}.local'}")
        if parts.hostname and not (parts.path or parts.username) and parts.port != 0:
            return Device(name, parts.hostname, parts.port or API_PORT)
    except ValueError:
        pass
    raise InputError(f"a device is NAME, NAME@HOST or NAME@HOST:PORT, not {text!r:.80}")


def read_secrets(path: Path) -> dict[str, object]:
    with open_text(path, "ESPHome's secrets", _LARGEST_SECRETS) as file:
        text = file.read()
    try:
        secrets = _parse_yaml(text) or {}
    except (yaml.YAMLError, RecursionError) as error:
        # The library's own message would quote the line, and with it a secret.
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        raise InputError(f"{place}: not valid YAML") from None
    if not isinstance(secrets, dict):
        raise InputError(f"{path}: not ESPHome's secrets, which are lines such as `ada_key: ...`")
    return {str(name).lower(): value for name, value in secrets.items()}


@lru_cache(maxsize=1)
def _parse_yaml(text: str) -> object:
    """Each board of a fleet asks for the same file, and parsing it is slow."""
    return yaml.load(text, yaml.BaseLoader)


def find_device(text: str, secrets: str) -> Device:
    """The device with its key. There is no way to connect without one."""
    device, path = parse_device(text), path_of(secrets)
    name = key_name(device.name)
    if not isinstance(key := read_secrets(path).get(name), str):
        raise InputError(f"{path} has no {name}; `lc firmware` makes a key for each device")
    try:
        sound = len(base64.b64decode(key.strip(), validate=True)) == KEY_BYTES
    except (binascii.Error, ValueError):
        sound = False
    if not sound:
        raise InputError(f"{path}: {name} must be {KEY_BYTES} bytes in base64")
    return Device(device.name, device.host, device.port, key.strip())


def motors_file(secrets: str, name: str) -> Path:
    """Where `lc doctor` keeps what it has measured of a robot's motors."""
    return path_of(secrets).absolute().parent / "motors" / f"{name}.yaml"


class Boards(NamedTuple):
    """One robot's devices. The one that drives is the left receiver, or the only one."""

    left: str
    right: str = ""

    @property
    def name(self) -> str:
        return parse_device(self.left).name


def parse_hosts(text: str) -> list[Boards]:
    """Read a fleet, with commas between the robots and a plus before each second board.

    >>> parse_hosts("ada + ada-right, bo@192.0.2.7")
    [Boards(left='ada', right='ada-right'), Boards(left='bo@192.0.2.7', right='')]
    """
    robots = [one.split("+") for one in re.split(r"[,;\s]+", re.sub(r"\s*\+\s*", "+", text)) if one]
    if not 0 < len(robots) <= MOST_ROBOTS or max(map(len, robots)) > 2:
        raise InputError(
            f"hosts must be 1 to {MOST_ROBOTS} robots of one or two boards, such as ada+ada-right,bo, "
            f"not {text!r:.80}"
        )
    names = Counter(parse_device(board).name for robot in robots for board in robot)
    if twice := [name for name, count in names.items() if count > 1]:
        raise InputError(f"hosts names {twice[0]} twice")
    return [Boards(*robot) for robot in robots]
