"""Runs a pilot in real time, on inputs that come when they will."""

import math

from lc_navigation.brain.pilot import Pilot
from lc_navigation.contact.readers import Feeling
from lc_navigation.motion.step import MotionStep, Velocity
from lc_navigation.motion.tracker import MotionTracker
from lc_navigation.power.battery import Battery, BatterySettings
from lc_navigation.power.button import Button
from lc_navigation.power.docking import Docking, DockingSettings, Manoeuvre
from lc_navigation.protocol import Code, Dynamics, Outcome, Power, Report
from lc_navigation.safety.governor import Governor, SafetySettings
from lc_navigation.safety.hand import Hand, HandSettings
from lc_navigation.safety.heading import HeadingHold
from lc_navigation.safety.jams import TRAPPED
from lc_navigation.safety.reflexes import LIFTED, Reflexes
from lc_navigation.safety.traction import Traction
from lc_navigation.state.robot import HALT
from lc_sensing.percept import Levels, Percept, pooled

# The most seconds that a host passes to `advance`; a base stops by itself when its commands pause for longer.
LONGEST_ELAPSED = 1.0

_LONGEST_GYRO_REST = 4.0  # seconds that a task waits for the gyro's bias, in case the robot cannot keep still
_GYRO_REST_PERIOD = 30.0  # least seconds between two such waits
_LAST_ZEROS = 1.0  # seconds of zero velocities after a task, so that a base that loses a few still stops
# Seconds for which a multiplexer may drop the controller's velocities before the task ends; a brief override
# does not end it.
_UNHEEDED = 2.0
_BY_HAND = Outcome(Code.PREEMPTED, "a person took the robot")  # how a task ends when a person starts to drive
# How a task ends when its velocities do not reach the base.
_MASKED = Outcome(Code.HELD, "the multiplexer does not pass the controller's velocities on")


class Driver:
    """Turns inputs into velocities. It reads no clock, so a jump of the clock is harmless."""

    def __init__(
        self,
        pilot: Pilot,
        safety: SafetySettings,
        hand: HandSettings | None = None,
        battery: BatterySettings | None = None,
        docking: DockingSettings | None = None,
    ) -> None:
        self.pilot, self._safety = pilot, safety
        self.motion = MotionTracker()  # the host feeds its odometer and its gyro
        self.battery, self.button = Battery(battery or BatterySettings()), Button()  # and these
        self.docking = Docking(docking or DockingSettings())
        self._governor = Governor(pilot.motion, safety, hand)
        self._reflexes = Reflexes(self._governor, pilot.motion, safety)
        self.hand = Hand(hand or HandSettings(), self._reflexes.commands)
        self._heading = HeadingHold(self.motion)
        self._traction = Traction(self.motion, self._reflexes, safety)
        self._idle_for, self._commanding = 0.0, False
        self._holders: set[str] = set()
        self._rest_began = -math.inf
        self._latest: Percept | None = None
        self._fresh = self._base_has_worked = False
        self._time = self._silence = self._since_decision = self._faulty_for = 0.0
        self._levels: Levels = {}  # since the last decision, like the step
        self.base_fault: Outcome | None = None  # the host sets it while the base cannot be driven safely

    @property
    def hearing(self) -> bool:
        return self._latest is not None and self._silence <= self._safety.detection_timeout

    @property
    def fault(self) -> Outcome | None:
        """What keeps the robot from driving now, apart from a hold or its detector."""
        return self.base_fault or self._reflexes.fault or (TRAPPED if self._traction.trapped else None)

    @property
    def unready(self) -> Outcome | None:
        """Why the server must give the robot no task."""
        if fault := self._lasting_fault():
            return fault
        if not self.pilot.ticks:  # the server would take the robot for lost
            return Outcome(Code.STALE_DETECTIONS, "no detections have come yet")
        if not self._base_has_worked:
            return self.base_fault or Outcome(Code.NO_CONTACT_SOURCE, "the base has not worked yet")
        return None if self.pilot.busy else self._reflexes.fault

    @property
    def ready(self) -> bool:
        return self.unready is None

    @property
    def silent(self) -> bool:
        """Whether the base's topic is to be left to others."""
        if self.docking.by_base:
            return True
        rested = self._idle_for > _LAST_ZEROS and not self.pilot.busy
        return rested and (self.hand.driving or not self.hand.settings.idle_zeros)

    @property
    def held(self) -> bool:
        return bool(self._holders)

    def vouched(self, report: Report) -> Report:
        """Add to a pilot's report whether the robot is ready, and what it has measured of its base."""
        fault, response = self.unready, self.motion.response
        dynamics = Dynamics(response.lag, self.motion.gyro.bias) if response.learnt else None
        charge, docking, power = self.battery.charge, self.docking, None
        if charge is not None or docking.can_dock:
            power = Power(
                charge, self.battery.runtime, self.pilot.motion.max_speed, docking.docked, docking.can_dock
            )
        return report._replace(
            ready=not fault, fault=fault, dynamics=dynamics, power=power, presses=self.button.presses
        )

    def feel_by_motion(self) -> None:
        """Take a jolt for a contact, as a stall always is. That is for a robot with no bumper."""
        self._traction.heed_jolts()

    def hold(self, holder: str, held: bool) -> None:
        """A latched stop. The robot stays stopped until every holder has let go."""
        self._holders.discard(holder)
        if held:
            self._holders.add(holder)
            self.pilot.stop(held_by(holder))
            self._end_needless_manoeuvre()
            self._reflexes.halt()  # the base still has the last velocity, as `halt_if_idle` will tell

    def interrupt(self, cause: Outcome) -> None:
        """Stop until someone gives the robot a new goal."""
        self.pilot.interrupt(cause)
        self._end_needless_manoeuvre()
        self.halt()

    def see(self, velocity: Velocity) -> None:
        """Take note of a velocity that anyone has sent to the base."""
        if not self.docking.base_may_command and self.hand.seen(velocity):
            if self.pilot.busy or not self.pilot.by_hand:
                self.interrupt(_BY_HAND)
            self._traction.release()
            self.pilot.by_hand, self._idle_for = True, math.inf

    def repeat_zeros(self) -> None:
        """Send zero velocities again, for a base that may have missed the last stop."""
        self._idle_for = 0.0

    def hear(self, percept: Percept) -> None:
        self._latest, self._fresh = percept, True
        if percept.levels:
            self._levels = pooled(self._levels, percept.levels)

    def feel(self, feeling: Feeling) -> bool:
        """Take in what the contact sources feel. Return whether the wheels must be stopped at once."""
        if feeling.lifted != self._reflexes.feeling.lifted:
            self._levels = {}
            self._traction.release()
            self.pilot.forget_place()
            self.pilot.interrupt(LIFTED)
        if self.docking.active or (self.docking.docked and self.docking.can_dock):
            feeling = feeling._replace(touch=False)  # what it touches is the dock
        self.motion.odometer.touching = feeling.touch
        return self._reflexes.feel(feeling)

    def halt(self) -> None:
        self._reflexes.halt()
        self._commanding = False

    def halt_if_idle(self) -> bool:
        """Call it after an order, which may have ended the task. Return whether the wheels must now stop."""
        self._end_needless_manoeuvre()
        if stopping := self._commanding and not self.pilot.busy:
            self.halt()
        return stopping

    def advance(self, elapsed: float) -> Velocity:
        """The velocity to command, `elapsed` seconds after the last call."""
        pilot, governor = self.pilot, self._governor
        self._time += elapsed
        self._silence = 0.0 if self._fresh else self._silence + elapsed
        self._faulty_for = self._faulty_for + elapsed if self.base_fault else 0.0
        self._fresh, self._base_has_worked = False, self._base_has_worked or not self.base_fault
        self._since_decision += elapsed * governor.pace
        self.battery.follow(elapsed, pilot.busy and not pilot.task.resting and not self.docking.docked)
        self.button.follow(elapsed)
        if self.docking.active:
            return self._manoeuvre(elapsed)
        self.docking.follow(elapsed)
        overridden = self._reflexes.feeling.overridden
        own = None if pilot.by_hand or overridden else self._reflexes.last_velocity
        self.motion.follow(elapsed, own, self._traction.free)
        self._traction.follow(elapsed, governor.advancing and not overridden)
        if ending := self._reflexes.reckon(elapsed, pilot.busy, self.motion.moved):
            pilot.interrupt(ending)
        if fault := self._lasting_fault():
            pilot.stop(fault)
        self._mind_hand(elapsed)
        due = self._since_decision >= pilot.motion.tick - elapsed * governor.pace / 2
        waiting = governor.backing_off or (pilot.busy and self.fault)
        if self._latest and self.hearing and due and not waiting:
            self._decide(self._latest)
        if self.base_fault or not (self.hearing and pilot.busy):
            governor.halt()
        if governor.backing_off or overridden or not any(governor.wanted):
            self._heading.reset()
        correction = self._heading.correction(elapsed, governor.wanted, self._safety.weave)
        velocity = self._reflexes.velocity(elapsed, correction)
        self._commanding = any(velocity)
        return velocity

    def _manoeuvre(self, elapsed: float) -> Velocity:
        """One cycle in which the robot gets on or off its dock. Its task waits, and only looks on."""
        pilot, docking, by_base = self.pilot, self.docking, self.docking.by_base
        self.motion.follow(elapsed, None, free=False)
        self._reflexes.commands.add(docking.velocity.speed * elapsed, 0.0, False)
        if ending := self._lasting_fault() or self.fault or docking.follow(elapsed):
            pilot.stop(ending)
        if self._latest and (self._since_decision >= pilot.motion.tick or not docking.active):
            self._perceive(self._latest, self.motion.measured(self._reflexes.take_step(self._time)[0]), False)
        self._end_needless_manoeuvre()
        if not docking.active:
            self._traction.release()
            if by_base and not self.motion.odometer.live:
                pilot.forget_place()
        self._idle_for, self._commanding = 0.0, docking.active
        return docking.velocity

    def _end_needless_manoeuvre(self) -> None:
        """Whatever ends a task ends its docking too."""
        pilot, docking = self.pilot, self.docking
        serves_task = pilot.busy and pilot.task.docking == (docking.manoeuvre is Manoeuvre.DOCK)
        if docking.active and not serves_task:
            docking.cancel()

    def _mind_hand(self, elapsed: float) -> None:
        pilot, hand = self.pilot, self.hand
        if pilot.busy:
            hand.let_go()
        hand.reckon(elapsed, self._reflexes.feeling.touch, self._commanding)
        if hand.settings.driven_topic and hand.unheeded > _UNHEEDED:
            hand.unheeded = 0.0
            pilot.interrupt(_MASKED)
        pilot.by_hand = hand.driving
        self._idle_for = 0.0 if pilot.busy else self._idle_for + elapsed

    def _lasting_fault(self) -> Outcome | None:
        """Return the fault that must end a task, if there is one."""
        if self.held:
            return held_by(min(self._holders))
        if self._reflexes.feeling.lifted:
            return LIFTED
        if self._traction.trapped:
            return TRAPPED
        if self.docking.fault:
            return self.docking.fault
        if self._silence > self._safety.detection_patience:
            return Outcome(Code.STALE_DETECTIONS, f"no detections for {self._silence:.1f} s")
        return self.base_fault if self._faulty_for > self._safety.contact_patience else None

    def _decide(self, latest: Percept) -> None:
        if self._reflexes.feeling.lifted:
            self._reflexes.commands.discard()
        step, touched = self._reflexes.take_step(self._time)
        step = self._traction.checked(self.motion.measured(step), self.pilot.motion.tick)
        levels = self._perceive(latest, step, touched)
        self.pilot.robot.maybe_held = self._traction.in_doubt
        self.pilot.robot.turn_pending = self.motion.turn_pending
        command = HALT if not touched and self._rests_for_gyro() else self.pilot.decide()
        if self.pilot.busy and self.pilot.task.docking:
            self.docking.dock()
        elif any(command) and self.docking.docked and self.docking.can_dock:
            self.docking.undock()
        if self.docking.active:
            self._reflexes.halt()
            return
        self._governor.follow(command)
        if command.advance > 0:
            self._reflexes.mapped_cliffs = self.pilot.cliffs_around()
        if self.pilot.knows_places:
            self._traction.check_levels(step, levels, command.advance > 0)
        else:
            self._traction.check_sightings(command.advance, self.pilot.heard, touched)

    def _perceive(self, latest: Percept, step: MotionStep, touched: bool) -> Levels:
        """Give the pilot a tick, and return the levels in it."""
        levels, self._since_decision, self._levels = self._levels, 0.0, {}
        self.pilot.perceive(latest._replace(bumped=touched, levels=levels), step)
        return levels

    def _rests_for_gyro(self) -> bool:
        """Whether the task must wait, since a gyro's bias shows only while the robot stands."""
        if not self.motion.gyro.wants_rest:
            return False
        if self._time - self._rest_began > _GYRO_REST_PERIOD:
            self._rest_began = self._time
        return self._time - self._rest_began < _LONGEST_GYRO_REST


def held_by(holder: str) -> Outcome:
    return Outcome(Code.HELD, f"stopped by the hold on {holder}")
