"""Write systemd units that start robots, or the server with its page, at boot and after any failure.

Run it in the shell in which `ros2 launch` works. The units take that shell's ROS settings, its user and its
folder. Each NAME:=VALUE goes to the launch file of that name.

example:
  lc service robot namespace:=ada base:=create3 -o units
  lc service server database:=map.db --host 0.0.0.0 --mqtt mqtt://localhost -o units
"""

import argparse
import getpass
import os
import re
import secrets
import shlex
from pathlib import Path

from lc_cli.options import add_page_address
from lc_cli.outputs import add_folder_output, check_outputs, make_folder
from lc_cli.result import Result
from lc_cli.systemd import Account, environment_line, unit_text
from lc_core.errors import InputError
from lc_core.files.text import replacing

# The variables that decide whom a node finds, which must be the same as in the owner's own shell.
_ROS_SETTINGS = re.compile(
    r"ROS_(DOMAIN_ID|DISCOVERY_SERVER|STATIC_PEERS|AUTOMATIC_DISCOVERY_RANGE|LOCALHOST_ONLY|SUPER_CLIENT"
    r"|SECURITY_\w+)|RMW_IMPLEMENTATION|CYCLONEDDS_URI|FAST(RTPS|DDS)_\w+"
)
_ARGUMENT = re.compile(r"\w+:=.+")
_SECRETS = ("LC_PAGE_TOKEN", "LC_MEMBER_TOKEN", "LC_MQTT_USER", "LC_MQTT_PASSWORD")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("kind", choices=("robot", "esp32", "server"))
    add("arguments", nargs="*", metavar="NAME:=VALUE", help="for the launch file")
    add_folder_output(parser, "where to write the units")
    add(
        "--setup", type=Path, metavar="setup.bash", help="the workspace's; by default that of the sourced one"
    )
    add("--mqtt", default="", metavar="URL", help="also run the server's bridge to this broker")
    add_page_address(parser)


def run(options: argparse.Namespace) -> Result:
    if bad := [one for one in options.arguments if not _ARGUMENT.fullmatch(one)]:
        raise InputError(f"a launch argument is NAME:=VALUE, not {bad[0]!r:.80}")
    settings = {name: value for name, value in sorted(os.environ.items()) if _ROS_SETTINGS.fullmatch(name)}
    account = Account(getpass.getuser(), Path.cwd(), _setup(options.setup), settings)
    folder = make_folder(options.output).resolve()
    namespace = dict(one.split(":=", 1) for one in options.arguments).get("namespace", "").strip("/")
    site = "".join(f"-{part}" for part in re.findall(r"[A-Za-z0-9_]+", namespace))
    launch = ["ros2", "launch", "landmark_complex", f"{options.kind}.launch.py", *options.arguments]
    units = {
        f"lc-{options.kind}{site}.service": unit_text(f"landmark_complex {options.kind}", launch, account)
    }
    keys = folder / f"lc-server{site}.env" if options.kind == "server" else None
    if keys:
        fleet = ["lc", "fleet", "--namespace", f"/{namespace}"]
        page = [*fleet, "page", "--host", options.host, "--port", str(options.port)]
        units[f"lc-page{site}.service"] = unit_text("landmark_complex page", page, account, keys)
        if options.mqtt:
            bridge = [*fleet, "mqtt", options.mqtt, "--topic", f"landmark_complex{site}"]
            units[f"lc-mqtt{site}.service"] = unit_text("landmark_complex MQTT bridge", bridge, account, keys)
    paths = [folder / name for name in units]
    check_outputs(options, *paths)
    for path in paths:
        with replacing(path) as scratch:
            scratch.write_text(units[path.name], encoding="utf-8")
    lines = [
        f"wrote {', '.join(units)}. Install and start them with:",
        f"  sudo cp {shlex.join(map(str, paths))} /etc/systemd/system/",
        f"  sudo systemctl enable --now {' '.join(units)}",
    ]
    if keys:
        _write_secrets(keys)
        lines.append(
            f"The page's token is in {keys}, which must stay.\n`journalctl -u lc-page{site}` shows the links."
        )
    return Result({"units": list(map(str, paths))}, "\n".join(lines))


def _setup(given: Path | None) -> Path:
    workspaces = filter(None, os.environ.get("COLCON_PREFIX_PATH", "").split(os.pathsep))
    found = given or next((Path(one, "setup.bash") for one in workspaces), None)
    if not (found and found.is_file()):
        raise InputError(f"{given} does not exist" if given else "source your workspace, or name its --setup")
    return found.absolute()


def _write_secrets(path: Path) -> None:
    """An existing file stays as it is, so that the links on people's phones go on working."""
    values = {name: os.environ[name] for name in _SECRETS if os.environ.get(name)}
    values.setdefault("LC_PAGE_TOKEN", secrets.token_urlsafe(16))
    try:
        with open(
            path, "x", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)
        ) as file:
            file.writelines(environment_line(name, value) for name, value in values.items())
    except FileExistsError:
        pass
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
