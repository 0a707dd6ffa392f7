"""The text of systemd units. Whatever a user gives stays one word in them, and is never expanded."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from lc_core.errors import InputError

# The shell gets the setup file and the command as arguments, so that it reads neither as code.
_SOURCE_AND_RUN = 'words=("$@"); set --; source "$0" && exec "${words[@]}"'


class Account(NamedTuple):
    """As whom, where and with what a unit runs."""

    user: str
    folder: Path
    setup: Path
    environment: Mapping[str, str]


def unit_text(description: str, command: Sequence[str], account: Account, secrets: Path | None = None) -> str:
    words = ["/bin/bash", "-c", _SOURCE_AND_RUN, str(account.setup), *command]
    lines = [
        "[Unit]",
        f"Description={description}",
        "Wants=network-online.target",
        "After=network-online.target bluetooth.target",
        "# It never gives up, since a dongle or a network may come back at any time.",
        "StartLimitIntervalSec=0",
        "",
        "[Service]",
        f"User={_plain(account.user)}",
        f"WorkingDirectory={_plain(str(account.folder))}",
        "Environment=PYTHONUNBUFFERED=1",
        "# The journal has all output, so ROS's own logs go where they are removed at each stop.",
        "RuntimeDirectory=%N",
        "Environment=ROS_LOG_DIR=%t/%N",
        *(f"Environment={_quoted(f'{name}={value}')}" for name, value in account.environment.items()),
        *([f"EnvironmentFile={_plain(str(secrets))}"] if secrets else []),
        f"ExecStart={' '.join(_quoted(word).replace('$', '$$') for word in words)}",
        "Restart=always",
        "RestartSec=3",
        "# As with Ctrl-C, so that wheels stop and the map is saved.",
        "KillSignal=SIGINT",
        "KillMode=mixed",
        "SuccessExitStatus=130",
        "TimeoutStopSec=20",
        "",
        "[Install]",
        "WantedBy=multi-user.target",
    ]
    return "\n".join(lines) + "\n"


def environment_line(name: str, value: str) -> str:
    """One line of an EnvironmentFile."""
    escaped = re.sub(r'(["\\$`])', r"\\\1", value)
    return f'{name}="{escaped}"\n'


def _plain(text: str) -> str:
    if not text.isprintable() or text.endswith("\\"):
        raise InputError(f"a unit cannot hold {text!r:.80}")
    return text.replace("%", "%%")


def _quoted(word: str) -> str:
    return '"' + _plain(f"{word} ")[:-1].replace("\\", "\\\\").replace('"', '\\"') + '"'
