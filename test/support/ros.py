"""Starting real nodes, and talking to them from the test's process."""

import json
import shutil
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager
from pathlib import Path

import rclpy
import yaml
from diagnostic_msgs.msg import DiagnosticArray
from landmark_complex_msgs.msg import Detection, Detections, Status
from rcl_interfaces.srv import SetParametersAtomically
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from std_msgs.msg import Bool

from lc_cli.ros.processes import Processes, private_domain
from lc_mapper.map.file.store import write_map
from lc_placement.beacons import write_beacons
from lc_sim.settings import LOOP_FLOOR
from lc_sim.trace import read_poses
from support.sites import save_floor


def preset(base):
    """The controller's parameters for a base."""
    path = Path(__file__).parents[2] / f"config/bases/{base}.yaml"
    return yaml.safe_load(path.read_text())["/**/controller"]["ros__parameters"]


def doctor(ros, *arguments, typed="", timeout=60):
    """The exit status, and each check's state, text and fix."""
    command = [sys.executable, "-m", "lc_cli", "doctor", "--json", *arguments]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        process.stdin.write(typed)
        process.stdin.close()
        ros.until(lambda: process.poll() is not None, timeout)
        checks = json.loads(process.stdout.read())["checks"]
    return process.returncode, {one["check"]: (one["state"], one["text"], one["fix"]) for one in checks}


@contextmanager
def late(appear):
    """Call `appear` after the 3 s for which Fast DDS may leave a running node undiscovered."""
    timer = threading.Timer(3.0, appear)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()


@contextmanager
def ros_session(folder):
    with (
        private_domain(),
        closing(Processes(folder / "logs")) as nodes,
        closing(Session(nodes, folder)) as session,
    ):
        yield session
    for label in nodes.running:
        log = nodes.log(label).read_text()
        assert "Traceback" not in log, log


class Session:
    def __init__(self, nodes, folder):
        self.nodes, self.database = nodes, folder / "map.db"
        self.trace = folder / "trace.csv"
        self.context = rclpy.Context()
        rclpy.init(args=[], context=self.context)
        self.node = rclpy.create_node("test", context=self.context)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self.statuses = self.listen(Status, "status")
        self._clients = {}

    def close(self):
        self.executor.shutdown()
        for client in self._clients.values():
            if isinstance(client, ActionClient):
                client.destroy()
        self.node.destroy_node()
        self.context.try_shutdown()

    def server(self, like=None, **parameters):
        if like:
            shutil.copy(like, self.database)
        return self.nodes.start("complex_server", {"database": self.database, **parameters})

    def fleet(self, beacons, robots=1, speed=100.0, world=(), **parameters):
        """The simulator on the built-in floor, and its controllers, once the server knows them."""
        files = {"map": LOOP_FLOOR, "beacons": beacons, "trace": self.trace, **dict(world)}
        self.nodes.start("simulator", {**files, "robots": robots, "speed": speed})
        settings = {"use_sim_time": True, "backoff": 0, **parameters}
        started = [self.nodes.start("controller", settings, f"robot_{number}") for number in range(robots)]
        self.until(lambda: self.statuses and len(self.statuses[-1].robots) == robots)
        return started

    def workplace(self, workplace, robots, speed=30.0, **server):
        """A server with this map, and simulated robots on its floor. Returns the controllers."""
        folder = self.database.parent
        write_map(self.database, workplace.site)
        write_beacons(beacons := folder / "beacons.csv", workplace.beacons)
        self.server(beacons=beacons, **server)
        world = {"map": save_floor(workplace.floor, folder), "sensor": workplace.sensor}
        return self.fleet(beacons, robots, speed, world)

    def true_place(self, robot):
        return [pose[:2] for name, pose in read_poses(self.trace) if name == robot][-1]

    def state_of(self, robot):
        return next(one for one in self.statuses[-1].fleet if one.name == robot)

    def set(self, node, **values):
        """Why the node refuses these parameters, or nothing."""
        parameters = [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]
        result = self.call(
            SetParametersAtomically, f"{node}/set_parameters_atomically", parameters=parameters
        ).result
        return "" if result.successful else result.reason

    def hearing(self, robot, *ids):
        """Play a robot's detector at 10 Hz. Returns the timer, which can be cancelled."""
        message = Detections(detections=[Detection(id=one, side=Detection.LEFT) for one in ids])
        return self.steadily(f"{robot}/detections", message)

    def bumper(self, robot, topic="bumper"):
        """A bumper that publishes only when the test does. Returns the publisher."""
        return self.node.create_publisher(Bool, f"{robot}/{topic}", 10)

    def steadily(self, topic, message, period=0.1):
        """Publish a message, which the test may change, again and again. Returns the timer."""
        publisher = self.node.create_publisher(type(message), topic, 1)
        return self.node.create_timer(period, lambda: publisher.publish(message))

    def health(self, name):
        """A function that gives a node's last level and message on /diagnostics."""
        arrays = self.listen(DiagnosticArray, "/diagnostics")

        def last():
            own = [array.status[0] for array in arrays if array.status[0].name == name]
            return (own[-1].level[0], own[-1].message) if own else (None, "")

        return last

    def listen(self, kind, topic, qos=100):
        received = []
        self.node.create_subscription(kind, topic, received.append, qos)
        return received

    def until(self, condition, timeout=60):
        deadline = time.monotonic() + timeout
        while not (value := condition()):
            assert time.monotonic() < deadline, f"still waiting after {timeout} s; {self._account()}"
            self.executor.spin_once(timeout_sec=0.05)
        return value

    def more(self, received, count):
        """The next so many messages."""
        first = len(received)
        self.until(lambda: len(received) >= first + count)
        return received[first:]

    def call(self, kind, name, /, **fields):
        client = self._clients.get(name) or self._clients.setdefault(
            name, self.node.create_client(kind, name)
        )
        self.until(client.service_is_ready)
        return self._answer(client.call_async(kind.Request(**fields)))

    def send(self, kind, name, /, feedback=None, **fields):
        client = self._clients.get(name) or self._clients.setdefault(
            name, ActionClient(self.node, kind, name)
        )
        self.until(client.server_is_ready)
        keep = None if feedback is None else lambda message: feedback.append(message.feedback)
        return self._answer(client.send_goal_async(kind.Goal(**fields), keep))

    def result(self, handle, timeout=150):
        """The goal's status and its result."""
        answer = self._answer(handle.get_result_async(), timeout)
        return answer.status, answer.result

    def outcome(self, kind, name, /, **fields):
        return self.result(self.send(kind, name, **fields))[1].outcome

    def _account(self):
        """What a rare failure leaves to go by."""
        logs = [f"{label}: {self.nodes.log(label).read_text()[-300:]}" for label in self.nodes.running]
        status = f"the last of {len(self.statuses)} statuses: {self.statuses[-1:]}"
        return "\n".join([f"ended: {self.nodes.ended()}", status[:3000], *logs[-8:]])

    def _answer(self, future, timeout=60):
        self.until(future.done, timeout)
        return future.result()
