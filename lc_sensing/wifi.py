"""Wi-Fi access points from one or two interfaces, through `iw`."""

import os
import re
import shutil
import subprocess
import threading
import time
from collections import deque
from collections.abc import Collection, Iterator
from contextlib import suppress

from lc_core.errors import InputError
from lc_core.landmarks import Landmark, parse_landmark
from lc_sensing.packets import Packet, access_point
from lc_sensing.percept import UNKNOWN, Side
from lc_sensing.receivers import LiveSource, receivers_of
from lc_sensing.wifi_channels import ChannelPlan

_INTERFACE = re.compile(r"\w[\w.-]{0,14}", re.ASCII)  # a network interface's name; never an option of iw
_ENTRY = re.compile(r"^BSS ", re.MULTILINE)  # the start of one access point in iw's output
# An access point's level in that output.
_SIGNAL = re.compile(r"^\s{1,8}signal: (-?\d{1,3}(?:\.\d+)?) dBm", re.MULTILINE)
# How long ago an access point was heard.
_AGE = re.compile(r"^\s{1,8}last seen: (\d{1,10}) ms ago", re.MULTILINE)
_FREQUENCY = re.compile(r"^\s{1,8}freq: (\d{3,5})\b", re.MULTILINE)  # MHz; newer releases add a fraction
_ABORTED = "scan aborted!"  # all that iw prints then, and it exits with 0
_SCAN_TIMEOUT = 20.0  # seconds after which iw counts as hung; a scan of all channels takes several
_BUSY = 240  # iw's exit status for a busy interface: 256 less the error number EBUSY, which is 16
_INVALID = 234  # iw's exit status for EINVAL: a channel is unknown, or none is allowed any more
# Busy answers in a row that count as a problem; a few are routine while another program scans.
_BUSY_TRIES = 10
_PAUSE = 0.3  # seconds between scans, so that a scan that fails at once is not retried in a tight loop
# Advice by iw's exit status, which is 256 less the error number: EPERM, ENODEV, ENETDOWN and ERFKILL.
_REMEDIES = {
    255: "allow scans: sudo setcap cap_net_admin+ep $(command -v iw)",
    237: "plug it in, or choose another interface; `lc scan` lists them",
    156: "bring it up: sudo ip link set {} up",
    124: "unblock it: rfkill unblock wifi",
}


def parse_scan(text: str, now: float, receiver: Side = UNKNOWN) -> Iterator[tuple[Packet, int]]:
    """The entries of `iw scan` that have an address and a level in dBm, each with its MHz or else 0."""
    for entry in _ENTRY.split(text)[1:]:
        signal, age, channel = _SIGNAL.search(entry), _AGE.search(entry), _FREQUENCY.search(entry)
        with suppress(InputError):
            if signal:
                seconds = int(age[1]) / 1000 if age else 0.0
                packet = Packet(now, parse_landmark(entry[:17]), float(signal[1]), receiver, seconds)
                yield packet, int(channel[1]) if channel else 0


class WifiSource(LiveSource):
    radio = "wifi"

    def __init__(
        self, left: str, right: str, listed: Collection[Landmark] = (), full_scan_interval: float = 0.0
    ) -> None:
        """With `listed` access points, only their channels count as in use."""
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
        self._program, self._listed = program, frozenset(map(access_point, listed))
        # A plan for each interface, since one may have a band that the other lacks.
        self._plans = {side: ChannelPlan(full_scan_interval) for side in interfaces}
        self._scan_starts = {side: deque([time.monotonic()], maxlen=2) for side in interfaces}
        for side, name in interfaces.items():
            self._start(threading.Thread(target=self._keep_scanning, args=(side, name), daemon=True))

    def scan_span(self, now: float) -> float:
        """It grows while a scan runs, so an access point is kept until two whole scans have missed it."""
        working = [side for side, state in self.receivers.items() if not state.problem]
        return max((now - self._scan_starts[side][0] + _PAUSE for side in working), default=0.0)

    def _keep_scanning(self, side: Side, interface: str) -> None:
        busy, state, plan = 0, self.receivers[side], self._plans[side]
        while not self._closing.is_set():
            started = time.monotonic()
            channels = plan.next_scan(started)
            status, output, error = self._scan(interface, channels)
            if status == 0 and output.startswith(_ABORTED):
                status, error = _BUSY, _ABORTED
            busy = busy + 1 if status == _BUSY else 0
            if status == 0:
                self._take_in(side, output, started, channels)
            elif status == _INVALID and channels:
                plan.forget()
            elif not 0 < busy < _BUSY_TRIES:
                remedy = _REMEDIES.get(status, "check that no other program uses it").format(interface)
                state.problem = f"{interface}: {error}; {remedy}"
            self._closing.wait(_PAUSE)

    def _take_in(self, side: Side, output: str, started: float, channels: list[int]) -> None:
        now, state, starts = time.monotonic(), self.receivers[side], self._scan_starts[side]
        if state.problem:  # scans from before it must not stretch the expiry
            starts.extend([started, started])
        # The kernel also lists what earlier scans found, for about 30 s.
        oldest, entries = now - started + _PAUSE, parse_scan(output, now, side)
        fresh = [(packet, channel) for packet, channel in entries if (packet.age or 0) <= oldest]
        in_use = {
            channel
            for packet, channel in fresh
            if channel and (not self._listed or access_point(packet.landmark) in self._listed)
        }
        self._plans[side].scanned(now, in_use, full=not channels)
        state.problem = ""
        for packet, _ in fresh:
            self._deliver(packet)
        starts.append(started)  # last, or the span would shrink before its packets had come
        state.notes = {
            "scan time": f"{now - started:.1f}",
            "channels": " ".join(map(str, channels)) or "all",
        }

    def _scan(self, interface: str, channels: list[int]) -> tuple[int, str, str]:
        command = [self._program, "dev", interface, "scan"]
        if channels:
            command += ["freq", *map(str, channels)]
        try:
            done = subprocess.run(
                command, capture_output=True, timeout=_SCAN_TIMEOUT, errors="replace", check=False
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            return 1, "", str(error)
        return done.returncode, done.stdout, done.stderr.strip()[:200]
