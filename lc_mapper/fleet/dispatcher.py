"""The server's half of the protocol: what to make of each report, and what to reply when."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from lc_core.errors import InputError
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.fleet.intake import Decode, Intake, Limits
from lc_mapper.map.hold import Hold, NotedHold
from lc_mapper.missions.member import Member
from lc_navigation.protocol import Code, Envelope, Order, Outcome, Reply

HELD = Outcome(Code.HELD, "stopped by the hold on the fleet")  # how work ends while the fleet is held
# Seconds between two calls from which the server counts as having stalled; it normally runs several times a
# second.
_STALL_TIME = 1.0
# Seconds for which a refusal is shown; long enough for a person to see it on /diagnostics.
_REFUSAL_SHOWN = 10.0
# Seconds for which a silent robot stays on the list: a day, so that people notice it is missing.
_MISSED_FOR = 86_400.0


class Receipt(NamedTuple):
    """What may be acknowledged once a save is on the disk."""

    sessions: dict[int, int]
    stops: dict[str, int]  # of the robots that have reported since the save before
    jobs: int = 0  # their revision


class Presence(NamedTuple):
    """A robot, when it last reported, and whether it counts as silent."""

    member: Member
    heard_at: float
    silent: bool = False


class Refusal(NamedTuple):
    """Why and when the server last left out some of a report."""

    reason: str = ""
    at: float = -math.inf

    def shown(self, now: float) -> str:
        return self.reason if now - self.at < _REFUSAL_SHOWN else ""


@dataclass
class _Line:
    """What passes between the server and one run of a controller."""

    session: int
    echo: int = 0
    stop_saved: int = 0
    order: Order | None = None  # in the last reply
    refusal: Refusal = field(default_factory=Refusal)
    missed: float = 0.0  # seconds for which the server has stood still since the robot last reported


class Dispatcher:
    """Takes reports and sends replies. `now` is a steady time in seconds that counts the time asleep.

    `stored` has each session's last batch on the disk. `notes` is the fleet's hold, or a dictionary in which
    to keep it. An exploration waits out an outage of at most `patience` seconds.
    """

    def __init__(
        self,
        coordinator: Coordinator,
        limits: Limits,
        stored: dict[int, int],
        notes: Hold | dict[str, str],
        patience: float,
        send: Callable[[str, Reply], None],
    ) -> None:
        self._coordinator, self._stored, self._transmit = coordinator, stored, send
        self._hold = notes if isinstance(notes, Hold) else NotedHold(notes)
        self._intake = Intake(coordinator.site, limits, stored)
        self._limits, self.patience = limits, patience
        self._lines: dict[str, _Line] = {}
        self._unanswered: set[str] = set()
        self._unsaved: set[str] = set()
        self._serials = count(1)
        self._now: float | None = None
        self._deserted = 0.0  # seconds for which the fleet's mission has had no robot
        self._unserved = 0.0  # seconds for which goals have waited with no robot ready
        self._missed: dict[str, Presence] = {}
        self.refused, self.refusal = 0, Refusal()

    @property
    def held(self) -> bool:
        return self._hold.held

    @property
    def longest_wait(self) -> float:
        """Seconds for which work waits for a robot, or for the server."""
        return max(self.patience, self._limits.robot_timeout)

    def hold(self, held: bool) -> None:
        """Latch or release the stop of the whole fleet. It outlasts a restart."""
        if held:
            self._coordinator.end_all(HELD)
        self._hold.held = held
        self.send_to_all()

    def send_to_all(self) -> None:
        for robot in self._lines:
            self._send(robot)

    def presences(self) -> dict[str, Presence]:
        """Every robot by name, also those that have lately fallen silent."""
        members, peers = self._coordinator.members, self._intake.peers
        present = {robot: Presence(member, peers[robot].heard_at) for robot, member in members.items()}
        return dict(sorted((self._missed | present).items()))

    def duplicate_names(self, now: float) -> list[str]:
        return self._intake.duplicate_names(now)

    def receive(self, sender: Envelope, size: int, decode: Decode, now: float) -> str:
        """Take a report with `size` items of news. Returns why any of it was refused."""
        self.notice_time(now)
        robot = sender.robot
        try:
            self._intake.admit(sender, now)
        except InputError as error:
            return self._refuse(robot, str(error), now)
        line = self._lines.get(robot) or self._lines.setdefault(robot, _Line(sender.session))
        report, reason = self._intake.accept(sender, size, decode)
        line.echo, line.missed = max(line.echo, sender.sent), 0.0
        line.refusal = Refusal(reason, now) if reason else line.refusal
        self._unanswered.add(robot)
        self._unsaved.add(robot)
        self._coordinator.receive(robot, report)
        self.send_new_orders()
        return reason and self._refuse(robot, reason, now)

    def send_new_orders(self) -> None:
        for robot in self._coordinator.take_new_orders():
            if (order := self._coordinator.members[robot].order) and order != self._lines[robot].order:
                self._send(robot)

    def answer(self) -> None:
        """Reply to those that have had no reply, so that robots drive on however slow the disk is."""
        for robot in sorted(self._unanswered):
            self._send(robot)

    def take_receipt(self) -> Receipt:
        """Return what may be acknowledged once the save that now begins is on the disk."""
        members = self._coordinator.members
        stops = {robot: members[robot].stop for robot in sorted(self._unsaved & members.keys())}
        receipt = Receipt(self._intake.unsaved, stops, self._coordinator.site.jobs.revision)
        self._intake.unsaved, self._unsaved = {}, set()
        return receipt

    def acknowledge(self, receipt: Receipt) -> None:
        self._stored.update(receipt.sessions)
        self._coordinator.site.jobs.saved_revision = receipt.jobs
        for robot, stop in receipt.stops.items():
            if line := self._lines.get(robot):
                line.stop_saved = stop
                self._send(robot)

    def drop_silent(self, now: float) -> list[str]:
        """Forget the robots that have fallen silent, and return their names."""
        self.notice_time(now)
        coordinator, peers = self._coordinator, dict(self._intake.peers)
        gone = self._intake.expire(now)
        silent = {robot: one for robot, one in self._missed.items() if robot not in coordinator.members}
        silent |= {one: Presence(coordinator.members[one], peers[one].heard_at, True) for one in gone}
        missed = [(robot, one) for robot, one in silent.items() if now - one.heard_at < _MISSED_FOR]
        self._missed = dict(sorted(missed, key=lambda item: item[1].heard_at)[-self._limits.max_robots :])
        for robot in gone:
            line, cause = self._lines.pop(robot), None
            self._unanswered.discard(robot)
            if line.missed > self._limits.robot_timeout:
                cause = _paused(line.missed, f", and {robot} has not reported since")
            coordinator.drop(robot, cause, patiently=True)
        if coordinator.fleet_mission and self._deserted > self.longest_wait:
            cause = Outcome(Code.ROBOT_SILENT, f"no robot has been exploring for {self.longest_wait:g} s")
            coordinator.end(coordinator.fleet_mission, cause)
        for mission in coordinator.turns.waiting if self._unserved > self.longest_wait else ():
            mission.outcome = Outcome(
                Code.UNKNOWN_ROBOT, f"no robot has been ready for {self.longest_wait:g} s"
            )
        self.send_new_orders()
        return gone

    def notice_time(self, now: float) -> None:
        """Account for the time since the last call. Call it first, since the server may have slept."""
        passed, self._now = 0.0 if self._now is None else now - self._now, now
        coordinator = self._coordinator
        if passed > _STALL_TIME:
            self._intake.overlook(passed)
            for line in self._lines.values():
                line.missed += passed
        if passed > self.longest_wait:
            coordinator.end_all(_paused(passed))
        self._deserted = self._deserted + passed if coordinator.fleet_deserted else 0.0
        unserved = coordinator.turns and not any(one.ready for one in coordinator.members.values())
        self._unserved = self._unserved + passed if unserved else 0.0

    def _refuse(self, robot: str, reason: str, now: float) -> str:
        self.refused += 1
        self.refusal = Refusal(f"refused a report from {robot[:70]!r}: {reason}", now)
        return self.refusal.reason

    def _send(self, robot: str) -> None:
        line, site = self._lines[robot], self._coordinator.site
        atlas = site.places.atlas
        member, barriers = self._coordinator.members[robot], self._coordinator.planner.barriers
        line.order = member.order
        self._unanswered.discard(robot)
        reply = Reply(
            line.session,
            line.order,
            self._stored.get(line.session, 0),
            self.held,
            atlas.version if atlas else 0,
            line.stop_saved,
            line.echo,
            next(self._serials),
            line.refusal.shown(self._now or 0.0),
            None if member.state.barriers == barriers.version else barriers,
            site.places.obstacles.all,
            None if member.state.dynamics else site.dynamics.get(robot),
        )
        self._transmit(robot, reply)


def _paused(seconds: float, sequel: str = "") -> Outcome:
    return Outcome(Code.SERVER_SILENT, f"the server stood still for {seconds:.0f} s{sequel}")
