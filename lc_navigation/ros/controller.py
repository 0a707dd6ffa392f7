"""The `controller` node: detections and goals in, velocities out."""

import time

from landmark_complex_msgs.action import ExecuteStt, Navigate, RandomWalk
from landmark_complex_msgs.msg import Detections
from landmark_complex_msgs.srv import PlanRoute
from rclpy.qos import qos_profile_sensor_data
from std_srvs.srv import SetBool, Trigger

from lc_navigation.arcs import Arc
from lc_navigation.behaviours import perform, perform_arc
from lc_navigation.driver import Driver
from lc_navigation.governor import SafetySettings, Velocity
from lc_navigation.outcomes import Code, Outcome
from lc_navigation.pilot import Pilot
from lc_navigation.protocol import Task, TaskKind
from lc_navigation.robot import HALT, Behaviour
from lc_navigation.ros.base import Base, BaseSettings
from lc_navigation.ros.conversions import route_from
from lc_navigation.ros.goals import CANCELED, Goals, Job, outcome_of
from lc_navigation.ros.uplink import Uplink, UplinkSettings
from lc_navigation.settings import MotionSettings
from lc_sensing.health import Health, Level
from lc_sensing.landmarks import format_landmark
from lc_sensing.ros.conversions import percept_from
from lc_sensing.ros.lifecycle import BaseNode, run_node
from lc_sensing.ros.parameters import declare
from lc_sensing.settings import Footprint


class Controller(BaseNode):
    def __init__(self) -> None:
        super().__init__("controller")
        safety = declare(self, SafetySettings)
        self._pilot = Pilot(declare(self, MotionSettings), declare(self, Footprint), self.get_namespace())
        self._driver = Driver(self._pilot, safety)
        self._base = Base(self, declare(self, BaseSettings), self._driver.feel)
        self._uplink = Uplink(self, self._driver, declare(self, UplinkSettings))
        self.create_subscription(
            Detections,
            "detections",
            lambda message: self._driver.hear(percept_from(message)),
            qos_profile_sensor_data,
        )
        self._goals = Goals(self)
        self._goals.offer(ExecuteStt, "execute_stt", self._execute_stt)
        self._goals.offer(RandomWalk, "random_walk", self._random_walk)
        self._goals.offer(Navigate, "navigate", self._navigate)
        self.create_service(Trigger, "stop", self._on_stop)
        self.create_service(SetBool, "hold", self._on_hold)

        self._period = 1 / safety.command_rate
        self._simulated = self.get_parameter("use_sim_time").value
        self._last_step = self._now()
        (self.create_timer if self._simulated else self.every)(self._period, self._step)
        self.every(0.5, self._goals.publish_feedback)

    def health(self) -> Health:
        outbox = self._uplink.outbox
        values = {"busy": self._pilot.busy, "unacknowledged": len(outbox), "dropped": outbox.dropped}
        if not self._driver.hearing:
            return Health(Level.ERROR, "no detections", values)
        if self._driver.held:
            return Health(Level.WARN, "held stopped", values)
        if not self._uplink.connected:
            return Health(Level.WARN, "no answer from the server", values)
        return Health(Level.OK, "driving" if self._pilot.busy else "idle", values)

    def close(self) -> None:
        self._driver.hold("shutdown", True)
        self._stop(Outcome(Code.SHUT_DOWN, "the controller is shutting down"))
        self._uplink.flush()

    def _now(self) -> float:
        return float(self.get_clock().now().nanoseconds / 1e9 if self._simulated else time.monotonic())

    def _step(self) -> None:
        now = self._now()
        elapsed, self._last_step = min(max(now - self._last_step, 0.0), 1.0), now
        try:
            self._base.drive(self._driver.advance(elapsed))
        except Exception as error:
            self._stop(outcome_of(self, error))
        self._goals.settle()
        self._uplink.exchange()

    def _stop(self, outcome: Outcome) -> None:
        self._pilot.stop(outcome)
        self._driver.halt()
        self._base.drive(Velocity())
        self._goals.settle()

    def _on_stop(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._stop(Outcome(Code.CANCELED, "stopped by the stop service"))
        response.success, response.message = True, "stopped"
        return response

    def _on_hold(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        self._driver.hold("this robot", request.data)
        self._base.drive(self._driver.advance(0.0))
        response.success, response.message = True, "held" if self._driver.held else "free to move"
        return response

    def _execute_stt(self, goal: ExecuteStt.Goal) -> Job:
        arc = Arc(goal.turn_radius, goal.arc_length, goal.side)
        arc.check(self._pilot.robot.motion)
        return self._begin(perform_arc(self._pilot.robot, arc))

    def _random_walk(self, goal: RandomWalk.Goal) -> Job:
        return self._begin(perform(self._pilot.robot, Task(TaskKind.RANDOM_WALK, amount=goal.arcs)))

    def _navigate(self, goal: Navigate.Goal) -> Job:
        job = self._begin(self._resolve_and_go(goal.goal))
        job.feedback = lambda: {
            "heard": [format_landmark(landmark) for landmark in self._pilot.heard],
            "cost_to_go": float(self._pilot.robot.cost_to_go),
        }
        return job

    def _resolve_and_go(self, goal: str) -> Behaviour[Outcome]:
        """Only the server knows names."""
        responses: list[PlanRoute.Response] = []
        self._uplink.routes.call(
            PlanRoute.Request(goal=goal, compact=True, heard=list(self._pilot.heard)), responses.append
        )
        while not responses:
            yield HALT
        answer = route_from(responses[0])
        # A robot that knows places may have a way where the complex has none.
        cut_off = () if self._pilot.robot.atlas is None else (Code.UNREACHABLE,)
        if isinstance(answer, Outcome) and answer.code not in (Code.LOST, *cut_off):
            return answer
        return (yield from perform(self._pilot.robot, Task(TaskKind.NAVIGATE, responses[0].goal)))

    def _begin(self, behaviour: Behaviour[Outcome]) -> Job:
        memory, ended = self._pilot.robot.memory, list[Outcome]()
        first = memory.ticks
        self._driver.halt()
        self._pilot.start(behaviour, ended.append)
        return Job(
            outcome=lambda: ended[0] if ended else None,
            cancel=lambda: None if ended else self._stop(CANCELED),
            feedback=lambda: {"ticks": memory.ticks - first},
        )


def main() -> int:
    return run_node(Controller)


if __name__ == "__main__":
    raise SystemExit(main())
