"""Each robot's state, for `status`."""

import math
import time
from collections.abc import Mapping

from landmark_complex_msgs.msg import RobotState

from lc_core.clocks import uptime
from lc_mapper.fleet.dispatcher import Dispatcher, Presence
from lc_mapper.fleet.unattended.autonomy import Autonomy
from lc_mapper.map.jobs import State
from lc_mapper.views.whereabouts import Whereabouts
from lc_navigation.protocol import Code, Driven, Outcome, Progress, TaskKind
from lc_navigation.protocol.ros.outcomes import outcome_message, progress_fields

# Pause after making the list, in multiples of the time it took, so that a large fleet's takes about 1% of a
# core.
_REST_FACTOR = 100
# The fault shown for a robot that is not ready and does not say why, as with an older release.
_UNEXPLAINED = Outcome(Code.INTERNAL_ERROR, "its controller gives no reason")
# The activity shown for a robot that the server is not driving.
_DRIVERS = {Driven.OWN_GOAL: RobotState.OWN_GOAL, Driven.BY_HAND: RobotState.BY_HAND}
_TAKEN = (State.TO_PICKUP, State.AT_PICKUP)  # the states in which a job has a robot, and no goods are aboard


class RobotStates:
    """Builds the list of robot states, and reuses it while making it anew would cost too much."""

    def __init__(
        self,
        dispatcher: Dispatcher,
        autonomy: Autonomy,
        whereabouts: Whereabouts,
        faults: Mapping[str, str],
    ) -> None:
        self._faults = faults
        self._dispatcher, self._autonomy, self._whereabouts = dispatcher, autonomy, whereabouts
        self._states: list[RobotState] = []
        self._due = 0.0

    def latest(self) -> list[RobotState]:
        if (now := uptime()) >= self._due:
            began = time.thread_time()
            jobs = {
                job.robot: job.id
                for job in self._whereabouts.canvas.site.jobs.open.values()
                if job.state in _TAKEN or job.aboard
            }
            self._states = [self._state(*one, now) for one in self._dispatcher.presences().items()]
            for state in self._states:
                state.job = jobs.get(state.name, 0)
            self._due = now + _REST_FACTOR * (time.thread_time() - began)
        return self._states

    def _state(self, robot: str, presence: Presence, now: float) -> RobotState:
        member, heard_at, silent = presence
        fault = None if member.ready else member.state.fault or _UNEXPLAINED
        fault = Outcome(Code.ROBOT_SILENT, "it stopped reporting") if silent else fault
        estimate, mission = self._whereabouts.estimate(robot, member), member.mission
        order = member.order.task if member.order else None
        goal = mission.goal if mission else ""
        if mission and order and order.landmark and not goal:
            goal = self._whereabouts.canvas.site.name_of(order.landmark)
        state = RobotState(
            name=robot,
            activity=self._activity(presence),
            ready=not fault,
            fault=outcome_message(fault),
            silence=max(now - heard_at, 0.0),
            near=self._whereabouts.near(robot, member, estimate),
            located=bool(estimate),
            goal=goal,
            battery=math.nan if member.charge is None else float(member.charge),
            docked=member.docked,
            suspended=bool(self._autonomy.robots.get(robot)),
            suspicion=self._faults.get(robot, ""),
            **progress_fields(Progress() if silent else member.progress),
        )
        if estimate:
            state.x, state.y, state.heading, state.doubt = map(float, estimate)
        return state

    def _activity(self, presence: Presence) -> str:
        member = presence.member
        if presence.silent:
            return str(RobotState.SILENT)
        idle = RobotState.CHARGING if member.docked else RobotState.IDLE
        activity = member.mission.activity if member.mission else idle
        if member.order and member.order.task.kind is TaskKind.MAKE_WAY:
            activity = RobotState.MAKING_WAY
        activity = RobotState.PAUSED if member.paused else activity
        return str(_DRIVERS.get(member.state.driven, activity if member.ready else RobotState.NOT_READY))
