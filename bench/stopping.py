"""How soon cmd_vel is zero, with real nodes at the real pace. Run with ./run exec.

The robot is on a trip by a large atlas, and hears levels that fit no place in it, so it keeps searching.
That is the most work that a controller has. Each cause comes at a random moment while the robot advances.
"""

import os
import shutil
import sys
import time
from contextlib import closing
from pathlib import Path
from random import Random

import numpy as np
from geometry_msgs.msg import Twist
from landmark_complex_msgs.action import Navigate
from rcl_interfaces.srv import GetParameters
from sensor_msgs.msg import Range
from std_msgs.msg import Bool
from std_srvs.srv import SetBool, Trigger

from common import RESULTS, radio_map, show
from lc_cli.ros.processes import Processes, private_domain
from lc_core.landmarks import format_landmark
from lc_mapper.map.file import read_map
from lc_placement.beacons import read_beacons

sys.path.append(str(Path(__file__).parents[1] / "test"))
from support.ros import Session

FLOOR, TRIALS = os.environ.get("FLOOR", "aws_hospital"), int(os.environ.get("TRIALS", 30))
FOLDER = RESULTS / "stopping"
SWITCHES = ("bumper", "cliff", "lift")
FAR, NEAR = (Range(min_range=0.02, max_range=2.0, range=metres) for metres in (1.5, 0.1))
random = Random(0)


class Trials:
    def __init__(self, ros, goals):
        self.ros, self.goals, self.velocities = ros, goals, []
        ros.node.create_subscription(
            Twist, "ada/cmd_vel", lambda one: self.velocities.append((time.monotonic(), one)), 100
        )
        self.switches = {name: ros.bumper("ada", name) for name in SWITCHES}
        self.ranger, self.reading = ros.node.create_publisher(Range, "ada/range", 1), FAR
        ros.node.create_timer(0.1, lambda: self.ranger.publish(self.reading))
        self.trip = None

    def wait(self, seconds):
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            self.ros.executor.spin_once(timeout_sec=left)

    def set_out(self):
        """A lift between trials makes the robot forget the drops that it has met."""
        for state in True, False:
            self.switches["lift"].publish(Bool(data=state))
            self.wait(0.3)
        self.trip = self.ros.send(Navigate, "navigate", goal=random.choice(self.goals), robot="ada")
        result = self.trip.get_result_async()
        for _ in range(200):
            self.wait(random.uniform(0.3, 0.6))
            if result.done():
                raise RuntimeError(f"the trip ended by itself: {result.result().result.outcome.message}")
            if self.velocities[-1][1].linear.x > 0:
                return
        raise TimeoutError("the robot does not advance")

    def delay(self, cause):
        self.set_out()
        self.velocities.clear()
        started = time.monotonic()
        cause(True)
        stood = self.ros.until(lambda: [at for at, one in self.velocities if one == Twist()], 10)[0]
        cause(False)
        return stood - started

    def round_trip(self):
        self.set_out()
        started = time.monotonic()
        self.ros.call(GetParameters, "ada/controller/get_parameters")
        return time.monotonic() - started

    def approach(self, near):
        self.reading = NEAR if near else FAR
        self.ranger.publish(self.reading)

    def causes(self):
        call = self.ros.call
        return {
            **{name: lambda on, one=one: one.publish(Bool(data=on)) for name, one in self.switches.items()},
            "ranger": self.approach,
            "stop": lambda on: on and call(Trigger, "ada/stop"),
            "hold": lambda on: call(SetBool, "ada/hold", data=on),
            "hold on the server": lambda on: call(SetBool, "hold", data=on),
            "cancel on the server": lambda on: on and self.trip.cancel_goal_async(),
        }


def show_delays(label, seconds):
    show(label, median_ms=1000 * float(np.median(seconds)), worst_ms=1000 * max(seconds))


def main():
    beacons, database = radio_map(FLOOR, 2)
    ids = [format_landmark(one.id) for one in read_beacons(beacons)]
    atlas = read_map(database).places.atlas
    # A trip to a beacon that no robot has been at ends before the robot moves.
    goals = [format_landmark(one) for one in atlas.landmarks[atlas.reached].tolist()]
    shutil.rmtree(FOLDER, ignore_errors=True)
    with private_domain(), closing(Processes(FOLDER)) as nodes, closing(Session(nodes, FOLDER)) as ros:
        packets = (
            f"{n / 200},{random.choice(ids[:20])},{random.randint(-90, -55)},{random.choice('lr')}\n"
            for n in range(200 * 60 * TRIALS)
        )
        (FOLDER / "log.csv").write_text("time,id,rssi,receiver\n" + "".join(packets))
        ros.server(database)
        nodes.start("detector", {"source": "log", "log": FOLDER / "log.csv"}, "ada")
        contact = {"contact": "bool,cliff,lift,range", "contact_topic": "bumper,cliff,lift,range"}
        contact["idle_zeros"] = True  # the trials wait for velocities
        nodes.start("controller", contact, "ada")
        trials = Trials(ros, [one for one in goals if one not in ids[:20]])
        ros.until(lambda: ros.statuses and ros.statuses[-1].robots)
        for cause in trials.causes().values():
            trials.delay(cause)  # so that discovery is not timed
        trials.round_trip()
        show_delays("baseline: any call to the controller", [trials.round_trip() for _ in range(TRIALS)])
        for label, cause in trials.causes().items():
            show_delays(label, [trials.delay(cause) for _ in range(TRIALS)])


main()
