"""The soak's simulator, which also watches that no robot moves when it must not."""

import math
import time
from collections import Counter

from geometry_msgs.msg import Twist
from std_msgs.msg import Bool

from lc_sensing.ros.conversions import detections_message
from lc_sim.ros.simulator import Simulator
from lc_sim.world import TICK

GRACE = 3  # ticks; a source that publishes once a tick may be silent for 2.5 of them


class WatchedWorld(Simulator):
    def __init__(self):
        super().__init__()
        self.names = [robot.name for robot in self._robots]
        self.silent = {}  # for a robot: which sensor, and the first tick that it missed
        self.stopped_at = {}  # for a robot: the date at which its stop was answered
        self.noticed_by = {}  # for a robot: the date by which it must have noticed that silence
        self.counts = Counter()
        for name in self.names:
            self.create_subscription(Twist, f"{name}/cmd_vel", self._watcher(name), 100)

    @property
    def hours(self):
        return self._tick * TICK / 3600

    def silence(self, name, sensor):
        self.silent[name], self.noticed_by[name] = (sensor, self._tick + 1), math.inf

    def place(self, name):
        return self._world.pose(self._robots[self.names.index(name)].body)[:2]

    def _publish(self, robot, percept, stamp):
        sensor, since = self.silent.get(robot.name, ("", 0))
        if sensor != "bumper":
            robot.bumper.publish(Bool(data=percept.bumped))
        if sensor != "detector":
            robot.detections.publish(detections_message(percept, stamp))
        if sensor and self._tick == since + GRACE:
            self.noticed_by[robot.name] = time.time()

    def _watcher(self, name):
        def watch(velocity, info):
            moving, sent = velocity != Twist(), info["source_timestamp"] / 1e9
            self.counts["velocities"] += 1
            self.counts["of them moving"] += moving
            if sent > self.stopped_at.get(name, math.inf):
                self.counts["velocities after a stop"] += 1
                self.counts["motion after a stop"] += moving
            if name in self.silent and sent > self.noticed_by.get(name, math.inf):
                self.counts[f"velocities with no {self.silent[name][0]}"] += 1
                self.counts[f"motion with no {self.silent[name][0]}"] += moving

        return watch
