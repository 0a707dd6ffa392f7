"""Wi-Fi access points from one or two interfaces, through `iw`."""

import os
import re
import shutil
import subprocess
import threading
import time
from contextlib import suppress

from lc_sensing.errors import InputError
from lc_sensing.landmarks import parse_landmark
from lc_sensing.packets import Packet
from lc_sensing.percept import UNKNOWN, Side
from lc_sensing.receivers import LiveSource, receivers_of

_INTERFACE = re.compile(r"\w[\w.-]{0,14}", re.ASCII)
_ENTRY = re.compile(r"^BSS ", re.MULTILINE)
_SIGNAL = re.compile(r"^\s{1,8}signal: (-?\d{1,3}(?:\.\d+)?) dBm", re.MULTILINE)
_AGE = re.compile(r"^\s{1,8}last seen: (\d{1,10}) ms ago", re.MULTILINE)
_SCAN_TIMEOUT = 20.0  # seconds
_BUSY = 240  # iw exits with the negative errno, and EBUSY is 16
_BUSY_TRIES = 10  # before it counts as a problem
_PAUSE = 0.3
_REMEDIES = {
    255: "allow scans: sudo setcap cap_net_admin+ep $(command -v iw)",
    237: "plug it in, or choose another interface; `lc scan` lists them",
    156: "bring it up: sudo ip link set {} up",
    124: "unblock it: rfkill unblock wifi",
}


def parse_scan(text: str, now: float, receiver: Side = UNKNOWN) -> list[Packet]:
    """The entries of `iw scan` that have an address and a level in dBm."""
    packets = []
    for entry in _ENTRY.split(text)[1:]:
        signal, age = _SIGNAL.search(entry), _AGE.search(entry)
        with suppress(InputError):
            if signal:
                seconds = int(age[1]) / 1000 if age else 0.0
                packets.append(Packet(now, parse_landmark(entry[:17]), float(signal[1]), receiver, seconds))
    return packets


class WifiSource(LiveSource):
    radio = "wifi"

    def __init__(self, left: str, right: str) -> None:
        interfaces = receivers_of(left, right)
        for name in interfaces.values():
            if not _INTERFACE.fullmatch(name):
                raise InputError(f"{name!r} is not the name of a Wi-Fi interface; `lc scan` lists them")
        if left == right:
            raise InputError(f"left and right are both {left}; choose two different interfaces")
        program = shutil.which("iw", path=f"{os.environ.get('PATH', '')}:/usr/sbin:/sbin")
        if not program:
            raise InputError("iw is missing: sudo apt install iw")
        super().__init__(interfaces)
        self._program = program
        for side, name in interfaces.items():
            self._start(threading.Thread(target=self._keep_scanning, args=(side, name), daemon=True))

    def _keep_scanning(self, side: Side, interface: str) -> None:
        busy = 0
        while not self._closing.is_set():
            started = time.monotonic()
            status, output, error = self._scan(interface)
            busy = busy + 1 if status == _BUSY else 0
            if status == 0:
                now = time.monotonic()
                # The kernel also lists what earlier scans found, for about 30 s.
                for packet in parse_scan(output, now, side):
                    if (packet.age or 0) <= now - started + _PAUSE:
                        self._deliver(packet)
                self.receivers[side].problem = ""
            elif not 0 < busy < _BUSY_TRIES:
                self.receivers[
                    side
                ].problem = f"{interface}: {error}; {_REMEDIES.get(status, 'trying again').format(interface)}"
            self._closing.wait(_PAUSE)

    def _scan(self, interface: str) -> tuple[int, str, str]:
        command = [self._program, "dev", interface, "scan"]
        try:
            done = subprocess.run(
                command, capture_output=True, timeout=_SCAN_TIMEOUT, errors="replace", check=False
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            return 1, "", str(error)
        return done.returncode, done.stdout, done.stderr.strip()[:200]
