"""A server and its robots with no ROS between them, on a network that a test controls."""

import math
from copy import deepcopy
from itertools import count

from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.fleet.dispatcher import Dispatcher
from lc_mapper.fleet.intake import Limits, undecoded
from lc_mapper.fleet.resumption import Moment, Resumption
from lc_mapper.map.hold import Hold
from lc_mapper.missions.policies.exploration import ExplorationSettings
from lc_navigation.brain.pilot import Pilot
from lc_navigation.motion.step import Velocity
from lc_navigation.safety.driver import Driver
from lc_navigation.safety.governor import SafetySettings
from lc_navigation.server_link.uplink import Uplink, UplinkSettings
from lc_navigation.settings import MotionSettings
from lc_sensing.percept import LEFT, Percept
from lc_sensing.settings import Footprint
from support.sites import site_of

STEP, PATIENCE = 0.25, 60.0  # seconds
GOAL = 3  # a landmark that the robots never hear, so a trip to it goes on and on


class Controller:
    def __init__(self, name, run, reports):
        self.pilot = Pilot(MotionSettings(), Footprint(), name, first_stop=1000 * run)
        self.driver, self.velocity = Driver(self.pilot, SafetySettings()), Velocity()
        self.uplink = Uplink(self.driver, UplinkSettings(), name, run, lambda *sent: reports.append(sent))


class Server:
    """`disk` holds all that outlasts it."""

    def __init__(self, disk, run, replies, clock, limits):
        self.notes, self.hold, self._disk = dict(disk["notes"]), Hold(disk["held"]), disk
        self.coordinator = Coordinator(deepcopy(disk["site"]), 10**6 * run)
        self.dispatcher = Dispatcher(
            self.coordinator,
            limits,
            dict(disk["sessions"]),
            self.hold,
            PATIENCE,
            lambda *sent: replies.append(sent),
        )
        settings = ExplorationSettings(interlude_arcs=1, growth_window=10**7)
        self.resumption = Resumption(self.coordinator, self.notes, settings, clock)
        self.resumption.resume_if_recent(PATIENCE)

    def save(self):
        self.resumption.update()
        receipt = self.dispatcher.take_receipt()
        if receipt.sessions:
            self._disk["site"] = deepcopy(self.coordinator.site)
        self._disk["sessions"].update(receipt.sessions)
        self._disk["notes"], self._disk["held"] = dict(self.notes), self.hold.held
        self.dispatcher.acknowledge(receipt)


class Fleet:
    """Messages wait in `reports` and `replies` until they are delivered."""

    def __init__(self, names="ab", **limits):
        self.now, self.boot, self._runs, self._limits = 100.0, "first", count(1), Limits(**limits)
        self.reports, self.replies = [], []
        self.disk = {"site": site_of((1, 2), (2, GOAL)), "sessions": {}, "notes": {}, "held": False}
        self.robots = {name: Controller(name, next(self._runs), self.reports) for name in names}
        self.views, self.moved_at = dict.fromkeys(names, (1,)), dict.fromkeys(names, -math.inf)
        self.cut_off, self.asleep, self.disk_works = set(), False, True
        self.restart_server()
        self.run(2)

    def restart_server(self):
        self.reports.clear()  # a new subscription gets no old messages
        self.server = Server(
            self.disk,
            next(self._runs),
            self.replies,
            lambda: Moment(self.boot, self.now, self.now),
            self._limits,
        )
        self.asleep = False

    def restart_robot(self, name, noted_stop=None):
        noted, robot = (
            self.robots[name].uplink.stop_undelivered,
            Controller(name, next(self._runs), self.reports),
        )
        self.robots[name] = robot
        if noted:
            robot.pilot.interrupt(noted_stop)

    def deliver_report(self, sender, report):
        if sender.robot not in self.cut_off:
            self.server.dispatcher.receive(sender, *undecoded(report), self.now)

    def deliver_reply(self, name, reply):
        if name not in self.cut_off:
            self.robots[name].uplink.receive(reply, self.now)

    def run(self, seconds, delivering=True):
        """Returns the robots that moved."""
        began = self.now
        for _ in range(round(seconds / STEP)):
            self.now += STEP
            for name, robot in self.robots.items():
                self._step(name, robot)
            if not self.asleep:
                self.server.dispatcher.drop_silent(self.now)
                while delivering and self.reports:
                    self.deliver_report(*self.reports.pop(0))
                (self.server.save if self.disk_works else self.server.dispatcher.answer)()
            while delivering and self.replies:
                self.deliver_reply(*self.replies.pop(0))
        return {name for name, at in self.moved_at.items() if at > began}

    def _step(self, name, robot):
        robot.driver.hear(Percept(dict.fromkeys(self.views[name], LEFT)))
        robot.uplink.watch(self.now)
        robot.velocity = robot.driver.advance(STEP)
        robot.uplink.exchange(self.now)
        if request := robot.pilot.take_request():
            robot.pilot.answer(request, self.server.coordinator.planner.route(request))
        if any(robot.velocity):
            self.moved_at[name] = self.now
