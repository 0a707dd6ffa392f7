"""Whether the server may set robots moving unasked, for jobs and to charge."""

import json
import math
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress

from lc_mapper.missions.member import Member
from lc_mapper.missions.suspension import Reason, Suspension
from lc_navigation.protocol import Code

_NOTE = "autonomy"  # JSON: the fleet's reasons, each robot's, and each robot's last stop that was judged
_JAM_REST = 30.0  # seconds after a robot has stopped itself at a jam, in which whoever hems it in may leave
_MOST_JAMS, _JAM_MEMORY = 3, 900.0  # jams within so many seconds, from which a robot is left to a person


class Autonomy:
    """Holds the suspensions of unattended work, for the fleet and for each robot. They outlast a restart."""

    def __init__(self, members: Mapping[str, Member], notes: dict[str, str]) -> None:
        self._members, self._notes = members, notes
        self.fleet, self.robots = Suspension(), defaultdict[str, Suspension](Suspension)
        self._judged: dict[str, int] = {}
        self._jams: dict[str, list[float]] = {}
        self._now = -math.inf
        with suppress(ValueError, TypeError, AttributeError):
            fleet, robots, judged = json.loads(notes.get(_NOTE, ""))
            self.fleet.reasons.update(map(Reason, fleet))
            self.robots.update({name: Suspension(set(map(Reason, its))) for name, its in robots.items()})
            self._judged.update(judged)

    def allows(self, robot: str) -> bool:
        rested = self._now - self._jams.get(robot, [-math.inf])[-1] > _JAM_REST
        return rested and not (self.fleet or self.robots.get(robot))

    def follow(self, now: float, in_use: bool) -> None:
        """Notice the robots that were stopped at their controllers. That matters only `in_use`."""
        self._now = now
        for robot, member in self._members.items():
            if member.stop and member.stop != self._judged.get(robot):
                self._judged[robot] = member.stop
                if (
                    in_use
                    and (cause := member.state.stop_cause)
                    and not self._may_try_again(robot, cause.code)
                ):
                    self.robots[robot].add(Reason.STOPPED)
        if in_use or _NOTE in self._notes:
            robots = {name: sorted(its.reasons) for name, its in sorted(self.robots.items()) if its}
            self._notes[_NOTE] = json.dumps([sorted(self.fleet.reasons), robots, self._judged])

    def release(self, robot: str) -> bool:
        """Let a robot work again, on a person's word. Returns whether it was suspended."""
        self._jams.pop(robot, None)
        if robot in self._members:
            self._judged[robot] = self._members[robot].stop
        return bool(self.robots.pop(robot, None))

    def _may_try_again(self, robot: str, cause: Code) -> bool:
        if cause is not Code.JAMMED:
            return False
        recent = [one for one in self._jams.get(robot, ()) if self._now - one < _JAM_MEMORY]
        self._jams[robot] = [*recent, self._now]
        return len(self._jams[robot]) < _MOST_JAMS
