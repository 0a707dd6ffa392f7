"""The server's door: limits on what peers send, and counting each batch once."""

import math
import re
from dataclasses import dataclass

from lc_mapper.site_map import SiteMap
from lc_navigation.hearing.radio_places.keyframes import MOST_STRIDES
from lc_navigation.protocol import Envelope, Report
from lc_sensing.errors import InputError
from lc_sensing.landmarks import LARGEST_LANDMARK
from lc_sensing.percept import LARGEST_VIEW, MOST_LEVELS
from lc_sensing.settings import Settings, setting

LONGEST_NAME = 64
_ROBOT_NAME = re.compile(r"([A-Za-z_][A-Za-z0-9_]*(/[A-Za-z_][A-Za-z0-9_]*)*)?")
_LONGEST_STRIDE = 40.0  # metres or radians; more than the greatest speeds and tick allow
_BURST = 2.0  # seconds' worth of the rate


@dataclass(frozen=True)
class Limits(Settings):
    """Past these, the server refuses a report and counts the refusal."""

    max_view: int = setting(64, "landmarks in one observation", (1, LARGEST_VIEW))
    max_landmarks: int = setting(50_000, "landmarks in the map", (1, 10**7))
    max_robots: int = setting(256, "robots reporting at once", (1, 10_000))
    max_rate: float = setting(
        2000.0, "observations a second from one robot; a large view counts as several", (1, 10**7)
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
    """`now` is always a steady time in seconds. No peer's clock is ever used."""

    def __init__(self, site: SiteMap, limits: Limits, stored: dict[int, int]) -> None:
        self._site, self._limits, self._stored = site, limits, stored
        self.peers: dict[str, _Peer] = {}
        self.unsaved: dict[int, int] = {}  # each session's last batch, where it is not yet stored

    def admit(self, sender: Envelope, size: int, now: float) -> None:
        """Check who sends and how much, before the report is even decoded."""
        limits, peer = self._limits, self.peers.get(sender.robot)
        if peer is None:
            if len(sender.robot) > LONGEST_NAME or not _ROBOT_NAME.fullmatch(sender.robot):
                raise InputError(
                    f"a robot's name must be a ROS namespace of at most {LONGEST_NAME} characters"
                )
            if len(self.peers) >= limits.max_robots:
                raise InputError(f"max_robots is {limits.max_robots}")
            peer = self.peers[sender.robot] = _Peer(sender.session, now, limits.max_rate * _BURST)
        if sender.session >= 2**63:
            raise InputError("its session is out of range")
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
        self._charge(peer, max(size, 1))

    def accept(self, sender: Envelope, report: Report) -> Report:
        """The report, without its news unless that is the next batch of its session."""
        limits, known = self._limits, self._site.complex.landmarks
        views = [
            report.heard,
            *(one.view for one in report.observations),
            *(one.heard for one in report.visits),
        ]
        if max(map(len, views)) > limits.max_view:
            raise InputError(f"max_view is {limits.max_view}")
        landmarks = {one for view in views for one in view}
        landmarks.update(one.landmark for one in report.visits)
        landmarks.update(end for leg in report.legs for end in leg[:2])
        _check_places(report)
        if not all(0 < one <= LARGEST_LANDMARK for one in landmarks) or not all(
            o.times for o in report.observations
        ):
            raise InputError("it has an id that is no MAC address, or a count of 0")
        last = self.unsaved.get(sender.session) or self._stored.get(sender.session, 0)
        if sender.batch != max(last + 1, sender.oldest):
            return report._replace(observations=(), visits=(), legs=(), keyframes=())
        if len(known) + sum(one not in known for one in landmarks) > max(limits.max_landmarks, len(known)):
            raise InputError(f"max_landmarks is {limits.max_landmarks}")
        self._charge(self.peers[sender.robot], sum(len(view) ** 2 // 100 for view in views))
        self.unsaved[sender.session] = sender.batch
        return report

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

    def _charge(self, peer: _Peer, cost: int) -> None:
        if cost > peer.allowance:
            raise InputError(f"max_rate is {self._limits.max_rate:g}")
        peer.allowance -= cost


def _check_places(report: Report) -> None:
    """One impossible number would spoil every later chart."""
    for _, strides, levels in report.keyframes:
        if not 0 < len(strides) <= MOST_STRIDES or len(levels) > MOST_LEVELS:
            raise InputError(
                f"a keyframe has from 1 to {MOST_STRIDES} strides, and at most {MOST_LEVELS} levels"
            )
        if not all(
            abs(one.advance) <= _LONGEST_STRIDE and abs(one.turn) <= _LONGEST_STRIDE for one in strides
        ):
            raise InputError("a keyframe has a stride that no robot can make")
        if not all(
            0 < one <= LARGEST_LANDMARK and reading.checked() == reading for one, reading in levels.items()
        ):
            raise InputError("a keyframe has an id that is no MAC address, or a level that no radio gives")
    if report.belief and not all(map(math.isfinite, report.belief)):
        raise InputError("its belief is not a number")
