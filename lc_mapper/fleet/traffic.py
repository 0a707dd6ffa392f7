"""Robots in each other's way. Most feel their way past; in a lane for one, the server sorts them out."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from lc_core.landmarks import Landmark
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.crowding import beside
from lc_mapper.missions.member import Member
from lc_navigation.protocol import Report, Task, TaskKind

_CONTACTS = 12  # contacts with no progress from which a robot counts as held up; fewer are usual at a door
# Contacts that hold up a robot with no pose; more, since its progress shows only in new landmarks.
_CONTACTS_BY_SIDES = 30
_PROGRESS = 0.5  # metres nearer to the goal that count as progress; less would count the belief's jitter
# Rounds of making way on one trip; after that the robot's own patience decides, so that it cannot go on for
# ever.
_MOST_ROUNDS = 6
# A wait of 10,000 ms for the robot with the right of way, in which the other gets clear.
_WAIT = Task(TaskKind.WAIT, amount=10_000)
_TRIPS = (TaskKind.NAVIGATE, TaskKind.UNTIL_HEARD)  # the tasks during which a robot can be held up
_STAYS = (TaskKind.WAIT, TaskKind.DOCK)  # those for which it must stay where it is


@dataclass
class _Journey:
    task: Task
    rank: int  # the older has the right of way
    contacts: int = 0
    rounds: int = 0
    least: float = math.inf  # metres that were left
    met: set[Landmark] = field(default_factory=set)

    def follow(self, report: Report) -> None:
        self.contacts += sum(one.times for one in report.observations if one.bumped)
        nearer = report.progress.distance < self.least - _PROGRESS
        if nearer if report.belief else not self.met.issuperset(report.heard):
            self.contacts, self.least = 0, report.progress.distance
            self.met.update(report.heard)


class Traffic:
    """Notices robots that block each other, and has the one with the newer order make way."""

    def __init__(self, site: SiteMap, members: Mapping[str, Member]) -> None:
        self._site, self._members = site, members
        self._journeys: dict[str, _Journey] = {}

    def forget(self, robot: str) -> None:
        self._journeys.pop(robot, None)

    def interludes(self, robot: str) -> Iterator[tuple[str, Task]]:
        """After a robot's report: who is to do what, before going on with their own tasks."""
        member, journey = self._members[robot], self._journeys.get(robot)
        if member.shelved:
            return
        if not (
            member.order and member.order.task.kind in _TRIPS and member.state.task == member.order.number
        ):
            return
        if journey is None or journey.task is not member.order.task:
            journey = self._journeys[robot] = _Journey(member.order.task, member.order.number)
        journey.follow(member.state)
        if journey.contacts >= (_CONTACTS if member.state.belief else _CONTACTS_BY_SIDES):
            journey.contacts = 0
            if journey.rounds < _MOST_ROUNDS and (others := beside(self._site, self._members, robot)):
                yield from self._sort_out(robot, others)

    def _sort_out(self, robot: str, others: list[str]) -> Iterator[tuple[str, Task]]:
        travellers = {one: journey for one in (robot, *others) if (journey := self._journey_of(one))}
        first = min(travellers, key=lambda one: travellers[one].rank)
        journey = travellers[first]
        journey.contacts, journey.least = 0, math.inf
        if not any(_is_making_way(self._members[one]) for one in others):
            travellers[robot].rounds += 1
        for other in (robot, *others):
            if other == first and not self._members[other].shelved:
                yield other, _WAIT
            elif other != first and _may_make_way(self._members[other]):
                yield other, journey.task._replace(kind=TaskKind.MAKE_WAY, tolerance=0.0)

    def _journey_of(self, robot: str) -> _Journey | None:
        member, journey = self._members[robot], self._journeys.get(robot)
        task = member.shelved or (member.order and member.order.task)
        return journey if journey and journey.task is task and member.order else None


def _is_making_way(member: Member) -> bool:
    return bool(member.order and member.order.task.kind is TaskKind.MAKE_WAY)


def _may_make_way(member: Member) -> bool:
    """Whether the server may move a robot aside. One that stands where a person wants it is never moved."""
    if not member.at_command or member.shelved or member.docked or _is_making_way(member):
        return False
    if member.mission:
        return bool(member.order and member.order.task.kind not in _STAYS and member.mission.pausable)
    return member.parked_at_stop == member.stop
