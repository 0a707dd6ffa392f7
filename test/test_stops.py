"""After a stop is answered, that robot does not move until someone gives it a new goal."""

import math

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from lc_mapper.missions.mission import Trip
from lc_navigation.brain.behaviours import perform
from lc_navigation.protocol import Code, Outcome, Task, TaskKind
from lc_navigation.safety.driver import held_by
from lc_navigation.server_link.uplink import UplinkSettings
from support.fleet import GOAL, STEP, Fleet

STOPPED = Outcome(Code.CANCELED, "stopped")
ROBOTS = st.sampled_from("ab")
# What becomes of each message in turn: how many times it arrives now, and whether it also comes later.
FATES = st.lists(
    st.sampled_from([(1, False), (0, False), (0, True), (1, True), (2, False)]), min_size=1, max_size=4
)
SPELLS = st.tuples(st.sampled_from([1, 4, 12, 40]), FATES, FATES, st.booleans())  # arguments of run_badly


def awake(machine):
    return not machine.fleet.asleep


class Stops(RuleBasedStateMachine):
    """`still_from` is the time after which each robot must stand.

    A stop at the server cannot reach a robot that is cut off, so it counts from when the robot's trust
    in the server runs out.
    """

    def __init__(self):
        super().__init__()
        self.fleet = Fleet()
        self.still_from = dict.fromkeys("ab", -math.inf)
        self.own_goal, self.missions = set(), []

    @initialize(exploring=st.booleans(), seconds=st.sampled_from([0, 0.5, 3]))
    def begin(self, exploring, seconds):
        if exploring:
            self.explore()
            self.fleet.run(seconds)

    @precondition(awake)
    @rule()
    def explore(self):
        server = self.fleet.server
        server.dispatcher.notice_time(self.fleet.now)
        if server.coordinator.ready() and not server.dispatcher.held:
            self.missions.append((server.resumption.start("random", 0), "ab"))
            server.dispatcher.send_new_orders()
            self.still_from = dict.fromkeys("ab", math.inf)

    @precondition(awake)
    @rule(name=ROBOTS)
    def send(self, name):
        server = self.fleet.server
        if name in server.coordinator.members and not server.dispatcher.held:
            server.coordinator.start(name, trip := Trip(Task(TaskKind.NAVIGATE, GOAL)))
            server.dispatcher.send_new_orders()
            self.missions.append((trip, name))
            self.still_from[name] = math.inf

    @rule(name=ROBOTS)
    def give_own_goal(self, name):
        robot = self.fleet.robots[name]
        robot.driver.interrupt(Outcome(Code.PREEMPTED, ""))
        walk = perform(robot.pilot.robot, Task(TaskKind.RANDOM_WALK, amount=1))
        self.own_goal.add(name)
        robot.pilot.start(walk, lambda _: self.own_goal.discard(name))
        self.still_from[name] = math.inf

    @rule(name=ROBOTS, holding=st.booleans())
    def stop(self, name, holding):
        robot = self.fleet.robots[name]
        if holding:
            robot.driver.hold("this robot", True)
        robot.driver.interrupt(held_by("this robot") if holding else STOPPED)
        robot.uplink.exchange(self.fleet.now)
        self.still_from[name] = min(self.still_from[name], self.fleet.now)

    @rule(name=ROBOTS)
    def release(self, name):
        self.fleet.robots[name].driver.hold("this robot", False)

    @precondition(lambda self: awake(self) and self.missions)
    @rule(which=st.integers(0, 2))
    def cancel(self, which):
        (mission, names), server = self.missions[-1 - which % len(self.missions)], self.fleet.server
        if not mission.outcome:
            server.coordinator.end(mission, STOPPED)
            server.dispatcher.send_new_orders()
            self._stopped_by_server(set(names) - mission.dismissed)

    @precondition(awake)
    @rule(held=st.booleans())
    def hold_fleet(self, held):
        self.fleet.server.dispatcher.hold(held)
        self._stopped_by_server("ab" if held else "")

    @rule(seconds=st.sampled_from([STEP, 1, 3, 10]))
    def run_well(self, seconds):
        self.fleet.run(seconds)

    @precondition(awake)
    @rule(
        name=ROBOTS,
        exploring=st.booleans(),
        before=st.none() | SPELLS,
        ending=st.sampled_from(["stop", "stop and restart", "cancel", "hold"]),
        after=st.lists(SPELLS, min_size=1, max_size=3),
    )
    def race(self, name, exploring, before, ending, after):
        """A goal and its end amid bad messages. Single rules would seldom line up so."""
        self.explore() if exploring else self.send(name)
        if before:
            self.run_badly(before)
        if ending.startswith("stop"):
            self.stop(name, holding=False)
        if ending.endswith("restart"):
            self.restart_server()
            self.restart_robot(name)
        if ending == "cancel" and self.missions:
            self.cancel(0)
        if ending == "hold":
            self.hold_fleet(True)
            self.hold_fleet(False)
        for spell in after:
            self.run_badly(spell)

    @rule(spell=SPELLS)
    def run_badly(self, spell):
        fleet, (steps, reports, replies, backward) = self.fleet, spell
        for _ in range(steps):
            fleet.run(STEP, delivering=False)
            if not fleet.asleep:
                self._carry(fleet.reports, reports, backward, fleet.deliver_report)
            self._carry(fleet.replies, replies, backward, fleet.deliver_reply)

    @rule(names=st.sets(ROBOTS))
    def cut_off(self, names):
        self.fleet.cut_off = names

    @rule(asleep=st.booleans(), disk_works=st.booleans())
    def trouble_server(self, asleep, disk_works):
        self.fleet.asleep, self.fleet.disk_works = asleep, disk_works

    @rule()
    def restart_server(self):
        self.fleet.restart_server()
        self.missions.clear()

    @rule(name=ROBOTS)
    def restart_robot(self, name):
        self.fleet.restart_robot(name, STOPPED)
        self.own_goal.discard(name)

    @invariant()
    def stopped_robots_stand(self):
        assert {name for name, at in self.fleet.moved_at.items() if at > self.still_from[name]} == set()

    def teardown(self):
        """Whatever is still on its way must not move them either, and a new goal must."""
        fleet = self.fleet
        fleet.cut_off, fleet.asleep, fleet.disk_works = set(), False, True
        for name in "ab":
            self.release(name)
        self.hold_fleet(False)
        fleet.run(14)
        self.stopped_robots_stand()
        self.explore()
        fleet.run(1)
        assert fleet.run(2) == {"a", "b"}

    def _stopped_by_server(self, names):
        fleet = self.fleet
        fleet.server.save()  # the answer waits for this
        for name in set(names) - self.own_goal:
            latest = fleet.now + UplinkSettings().server_timeout + STEP
            self.still_from[name] = min(self.still_from[name], latest)

    @staticmethod
    def _carry(queue, fates, backward, deliver):
        waiting = queue[::-1] if backward else queue[:]
        queue.clear()
        for number, message in enumerate(waiting[-12:]):
            times, later = fates[number % len(fates)]
            queue += [message] * later
            for _ in range(times):
                deliver(*message)


TestStops = Stops.TestCase
TestStops.settings = settings(max_examples=100, stateful_step_count=20)
