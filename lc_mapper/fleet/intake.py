"""Admitting reports: limits on what robots send, and counting each batch once."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from lc_core.errors import InputError
from lc_core.settings import Settings, setting
from lc_mapper.fleet.sifting import sifted
from lc_mapper.map.site_map import SiteMap
from lc_navigation.protocol import Envelope, Report, check_robot_name
from lc_sensing.percept import LARGEST_VIEW

# Gives a report with at most so many items of news, and adds to the list why it left out any others.
Decode = Callable[[int, list[str]], Report]

_BURST = 2.0  # seconds' worth of max_rate that a robot may send at once, so that it can catch up after a gap


def undecoded(report: Report) -> tuple[int, Decode]:
    """The size and the decoder of a report that has come as it is, and not as a message."""

    def decode(most: int, _: list[str]) -> Report:
        taken: dict[str, Any] = {name: items[:most] for name, items in report.news.items()}
        return report._replace(**taken)

    return sum(map(len, report.news.values())), decode


@dataclass(frozen=True)
class Limits(Settings):
    """The server leaves out what is past these, and counts the refusal."""

    live = True

    max_view: int = setting(
        64, "the most landmarks that the server accepts in one observation", (1, LARGEST_VIEW)
    )
    max_landmarks: int = setting(50_000, "the most landmarks that the map may hold", (1, 10**7))
    max_robots: int = setting(256, "the most robots that may report at once", (1, 10_000))
    max_rate: float = setting(
        2000.0,
        "the most observations a second accepted from one robot; one with many landmarks counts as several",
        (1, 10**7),
    )
    robot_timeout: float = setting(8.0, "seconds of silence after which a robot counts as gone", (0.5, 3600))


@dataclass
class _Peer:
    session: int
    heard_at: float
    allowance: float
    rival_at: float = -float("inf")
    contested_at: float = -float("inf")


class Intake:
    """Admits reports. `now` is always a steady time in seconds; no robot's clock is ever used."""

    def __init__(self, site: SiteMap, limits: Limits, stored: dict[int, int]) -> None:
        self._site, self._limits = site, limits
        self.peers: dict[str, _Peer] = {}
        self._taken = dict(stored)  # each session's last batch
        self.unsaved: dict[int, int] = {}  # each session's last batch since the last save began

    def admit(self, sender: Envelope, now: float) -> None:
        """Check who sends and how often, before the report is even decoded."""
        limits, peer = self._limits, self.peers.get(sender.robot)
        if sender.session >= 2**63:
            raise InputError("its session is out of range")
        if peer is None:
            check_robot_name(sender.robot)
            if len(self.peers) >= limits.max_robots:
                raise InputError(f"max_robots is {limits.max_robots}")
            peer = self.peers[sender.robot] = _Peer(sender.session, now, limits.max_rate * _BURST)
        if peer.session != sender.session:
            # A restart looks the same until the old session has timed out.
            peer.rival_at = now
            raise InputError("another controller has this name")
        peer.allowance = min(
            peer.allowance + (now - peer.heard_at) * limits.max_rate, limits.max_rate * _BURST
        )
        if peer.rival_at > peer.heard_at:
            peer.contested_at = now
        peer.heard_at = now
        if peer.allowance < -limits.max_rate * _BURST:
            raise InputError(self._too_fast)
        peer.allowance -= 1

    def accept(self, sender: Envelope, size: int, decode: Decode) -> tuple[Report, str]:
        """What to take of an admitted report with `size` items of news, and why any of it was left out.

        Only the next batch of a session counts, once. One that merely comes too soon is taken when
        the robot repeats it. The robot's state is always taken, since it may tell of a stop.
        """
        limits, peer, faults = self._limits, self.peers[sender.robot], list[str]()
        due = sender.batch == max(self._taken.get(sender.session, 0) + 1, sender.oldest)
        most = int(limits.max_rate * _BURST)
        if due and peer.allowance < 0:
            due = False
            faults.append(f"{self._too_fast}, so a batch must wait")
        elif due and size > most:
            faults.append(self._too_fast)
        known = self._site.complex.landmarks
        report = sifted(decode(most * due, faults), known, limits.max_view, limits.max_landmarks, faults)
        if due:
            views = (*(one.view for one in report.observations), *(one.heard for one in report.visits))
            cost = max(size - 1, 0) + sum(len(view) ** 2 // 100 for view in views)
            peer.allowance = max(peer.allowance - cost, -most / 2)  # which leaves room for its state
            self._taken[sender.session] = self.unsaved[sender.session] = sender.batch
        return report, "; ".join(dict.fromkeys(faults))

    def overlook(self, seconds: float) -> None:
        """Excuse the robots' silence for so many seconds, in which the server itself did not listen."""
        for peer in self.peers.values():
            peer.heard_at += seconds
            peer.rival_at += seconds
            peer.allowance = self._limits.max_rate * _BURST

    def expire(self, now: float) -> list[str]:
        """Forget the robots that have fallen silent, and return their names."""
        gone = [name for name, peer in self.peers.items() if now - peer.heard_at > self._limits.robot_timeout]
        for name in gone:
            del self.peers[name]
        return gone

    def duplicate_names(self, now: float) -> list[str]:
        """Names under which one session went on reporting after another had appeared."""
        timeout = self._limits.robot_timeout
        return sorted(name for name, peer in self.peers.items() if now - peer.contested_at < timeout)

    @property
    def _too_fast(self) -> str:
        return f"max_rate is {self._limits.max_rate:g}"
