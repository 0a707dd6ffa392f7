"""Write ESPHome's files for ESP32 boards, and give each board a key of its own.

A robot gets two files: NAME.yaml for the board that drives, and NAME-right.yaml for the one that hears its
right side. A receiver takes a dongle's place, and a beacon needs only a USB charger.
Keys that exist are kept.

example:
  lc firmware robot ada bo -o boards
  lc firmware beacon beacon -o boards
"""

import argparse
import os
import shlex
from pathlib import Path

from lc_cli.outputs import add_folder_output, check_outputs, make_folder
from lc_cli.result import Result
from lc_core.errors import InputError
from lc_core.files.text import open_text, replacing
from lc_sensing.esphome.devices import checked_name, key_name, new_key, read_secrets

_SOURCE = Path(__file__).parents[1] / "firmware"  # the files that we ship
_SHARED = "landmark_complex"  # the folder for the files that all boards include, as robot.yaml names it
_PARTS = ("cliff", "lift", "encoders")
_WIFI = ("wifi_ssid", "wifi_password")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("kind", choices=("robot", "receiver", "beacon"))
    add("names", nargs="+", metavar="NAME", help="letters, digits and hyphens")
    add_folder_output(parser, "where to write the files")
    add("--one-board", action="store_true", help="a robot has no second board, and so hears no sides")
    for part in _PARTS:
        add(f"--{part}", action="store_true", help=f"a robot has the part in {part}.yaml")


def run(options: argparse.Namespace) -> Result:
    kind, parts = options.kind, [one for one in _PARTS if getattr(options, one)]
    if kind != "robot" and (parts or options.one_board):
        raise InputError(f"--{(*parts, 'one-board')[0]} is only for a robot")
    names = list(map(checked_name, options.names))
    boards = [(name, [kind, *parts]) for name in names]
    paired = kind == "robot" and not options.one_board
    if paired:
        boards += [(checked_name(f"{name}-right"), ["receiver"]) for name in names]
    if len({"secrets", *dict(boards)}) <= len(boards):
        raise InputError("each board needs a name of its own, which is not `secrets`")
    folder = make_folder(options.output)
    shared = make_folder(folder / _SHARED)
    texts = {folder / f"{name}.yaml": _board_file(name, packages) for name, packages in boards}
    texts |= {
        shared / one.name: one.read_text() for one in _SOURCE.iterdir() if one.suffix in (".yaml", ".h")
    }
    changed = [
        path for path, text in texts.items() if not (path.is_file() and path.read_bytes() == text.encode())
    ]
    lines, keys = [], folder / "secrets.yaml"
    if kind != "beacon" and _add_secrets(keys, [name for name, _ in boards]):
        lines.append(f"Put your Wi-Fi's name and password into {keys}, and keep that file to yourself.")
    check_outputs(options, *changed)  # only now, since the secrets are added to, and never overwritten
    for path in changed:
        with replacing(path) as scratch:
            scratch.write_text(texts[path])
    files = [str(folder / f"{name}.yaml") for name, _ in boards]
    lines += [
        "Plug in each board by USB, and flash it:",
        *(f"  esphome run {shlex.quote(one)}" for one in files),
    ]
    if kind == "robot":
        hosts = ",".join(f"{name}+{name}-right" if paired else name for name in names)
        launch = shlex.join(["ros2", "launch", "landmark_complex", "esp32.launch.py", f"secrets:={keys}"])
        lines += ["Then start the robots:", f"  {launch} hosts:={hosts}"]
    return Result({"files": files}, "\n".join(lines))


def _board_file(name: str, packages: list[str]) -> str:
    key = "" if "beacon" in packages else f"  key: !secret {key_name(name)}\n"
    includes = "".join(f"  - !include {_SHARED}/{one}.yaml\n" for one in packages)
    return (
        f"# For another pin or chip, add a substitution here that {_SHARED}/{packages[0]}.yaml has.\n"
        f'substitutions:\n  name: "{name}"\n{key}\npackages:\n{includes}'
    )


def _add_secrets(path: Path, boards: list[str]) -> bool:
    """Add what is missing, and return whether the Wi-Fi is yet to be filled in. A new file is private."""
    known, text = {}, ""
    if path.exists():
        known = read_secrets(path)
        with open_text(path) as file:
            text = file.read().rstrip("\n") + "\n"
    wanted = dict.fromkeys(_WIFI, "")
    wanted |= {key_name(one): new_key() for one in boards}
    if added := "".join(f'{name}: "{value}"\n' for name, value in wanted.items() if name not in known):
        mask = os.umask(0o077)
        try:
            with replacing(path) as scratch:
                scratch.write_text(text + added, encoding="utf-8")
        finally:
            os.umask(mask)
    return not known.get(_WIFI[0])
