"""A robot whose body belongs to the calling program."""

import logging
from collections import deque
from collections.abc import Collection, Iterable, Mapping
from itertools import islice
from numbers import Integral
from typing import Any

import numpy as np

from landmark_complex._arguments import Value, finite, text
from landmark_complex._hosting import CLOCK_SLACK, Host
from lc_core.errors import InputError
from lc_core.landmarks import Landmark, format_landmark, parse_sender
from lc_core.settings import settings_of
from lc_navigation.brain.pilot import Pilot
from lc_navigation.contact.readers import Feeling
from lc_navigation.motion.step import Velocity
from lc_navigation.power.battery import BatterySettings
from lc_navigation.power.docking import DockingSettings
from lc_navigation.protocol import Reply
from lc_navigation.safety.driver import LONGEST_ELAPSED, Driver
from lc_navigation.safety.governor import SafetySettings
from lc_navigation.server_link.uplink import Uplink, UplinkSettings, new_first_stop, new_session
from lc_navigation.settings import MotionSettings
from lc_navigation.topological.navigators.plugged_in import NavigatorSettings, find_navigator
from lc_sensing.filter import DetectionFilter, FilterSettings
from lc_sensing.packets import Packet
from lc_sensing.percept import LEFT, RIGHT, UNKNOWN
from lc_sensing.settings import Footprint

# The groups of the detector's and the controller's parameters that mean something without ROS.
ROBOT_SETTINGS = (
    FilterSettings,
    Footprint,
    MotionSettings,
    SafetySettings,
    UplinkSettings,
    NavigatorSettings,
    BatterySettings,
    DockingSettings,
)

_MOST_PACKETS = 100_000  # in one step; a crowded hall gives a few thousand in a second
_REPLIES_KEPT = 64  # for a robot that is not being stepped; only the newest matters

_log = logging.getLogger("landmark_complex")


class Robot:
    """One robot of a `Server`, with the same filter, decisions and safety layer as the ROS nodes."""

    def __init__(
        self,
        name: str,
        host: Host,
        given: Mapping[str, Value],
        seed: int,
        radio: str,
        allowed: Collection[Landmark],
    ) -> None:
        self._name, self._host = name, host
        self._filter = DetectionFilter(settings_of(FilterSettings, given), radio, allowed)
        # Stops and sessions must differ from one run to the next. Neither changes what a robot does.
        self._pilot = Pilot(
            settings_of(MotionSettings, given),
            settings_of(Footprint, given),
            f"{seed} robot {name}",
            new_first_stop(),
            find_navigator(settings_of(NavigatorSettings, given).navigator),
        )
        self._driver = Driver(
            self._pilot,
            settings_of(SafetySettings, given),
            battery=settings_of(BatterySettings, given),
            docking=settings_of(DockingSettings, given),
        )
        self._uplink = Uplink(
            self._driver, settings_of(UplinkSettings, given), name, new_session(), host.receive
        )
        self._replies: deque[Reply] = deque(maxlen=_REPLIES_KEPT)
        self._time: float | None = None
        self._problem = ""  # with its odometry or its gyro

    def __repr__(self) -> str:
        return f"<Robot {self._name}>"

    @property
    def name(self) -> str:
        """The name that it was added under."""
        return self._name

    @property
    def pose(self) -> tuple[float, float, float] | None:
        """Its x, y and heading in the map's frame, in metres and radians, or None if it does not know."""
        belief = self._pilot.pose
        return (belief.x, belief.y, belief.heading) if belief else None

    @property
    def docking(self) -> bool:
        """Whether its base's own docking is to drive it now, in place of the velocities from `step`."""
        return self._driver.docking.by_base

    def step(
        self,
        time: float,
        packets: Iterable[tuple[float, str, float, int] | Packet] = (),
        bumper: bool = False,
        odometry: tuple[float, float, float] | None = None,
        gyro: float | None = None,
        battery: float | None = None,
        docked: bool | None = None,
        button: bool = False,
    ) -> tuple[float, float]:
        """Take in what the robot senses, and return its speed in m/s and its turn rate in rad/s.

        Call it about ten times a second, with the `time` in seconds. Each packet that has come since the last
        call is its time, the sender's address, the level in dBm, and the receiver: `LEFT`, `RIGHT`, or
        `UNKNOWN` for an only one. `bumper` says whether the robot touches something in front.

        `odometry` is the wheels' own x, y and yaw, and `gyro` the mean turn rate since the last call. Give
        whichever the robot has. `battery` is its charge from 0 to 1, and `button` says whether a person
        is pressing its button. A base that can dock always says whether it is `docked`. A call that raises
        `InputError` changes nothing.
        """
        time, last = finite("time", time), self._time
        if last is not None and time < last:
            raise InputError(f"the time of {self._name} went back from {last!r} to {time!r}")
        heard = _packets_of(packets, time)
        _check_senses(odometry, gyro, battery, bumper=bumper, docked=docked or False, button=button)
        now = self._host.reach(time)
        self._time, elapsed = time, 0.0 if last is None else min(time - last, LONGEST_ELAPSED)
        for packet in heard:
            self._filter.add(packet)
        self._driver.hear(self._filter.percept(time))
        self._driver.docking.can_dock, self._driver.docking.docked = docked is not None, bool(docked)
        self._driver.button.take(bool(button))
        if battery is not None:
            self._driver.battery.take(float(battery))
        self._driver.feel(Feeling(touch=bool(bumper)))
        if odometry is not None:
            self._driver.motion.odometer.take(time, *map(float, odometry))
        if gyro is not None:
            self._driver.motion.gyro.take(time, float(gyro))
        velocity = self._driver.advance(elapsed)
        if (problem := self._driver.motion.problem) != self._problem:
            self._problem = problem
            if problem:
                _log.warning("%s: %s", self._name, problem)
        self._exchange(now)
        speed, turn_rate = Velocity() if self._driver.halt_if_idle() else velocity
        return float(speed), float(turn_rate)

    def _flush(self) -> None:
        """Hand over the last news, before the server closes."""
        if self._time is not None:
            self._uplink.flush(self._host.now + CLOCK_SLACK)

    def _exchange(self, now: float) -> None:
        pilot, planner = self._pilot, self._host.manager.coordinator.planner
        self._uplink.exchange(now)
        self._host.work()
        while self._replies:
            self._uplink.receive(self._replies.popleft(), now)
        self._uplink.watch(now)
        pilot.map.atlas = planner.site.places.atlas
        if request := pilot.take_request():
            pilot.answer(request, planner.answer(request))


def _packets_of(rows: Iterable[Any], time: float) -> list[Packet]:
    packets = []
    try:
        for at, address, level, receiver, *age in islice(rows, _MOST_PACKETS + 1):
            if receiver not in (LEFT, RIGHT, UNKNOWN):
                raise InputError(f"a packet's receiver must be 1, -1 or 0, not {receiver!r:.80}")
            if (at := finite("a packet's time", at)) > time + CLOCK_SLACK:
                raise InputError(f"a packet's time of {at!r} lies after that of its step, {time!r}")
            sender = parse_sender(text("a packet's address", format_landmark(address) if age else address))
            aged = None if not age or age[0] is None else finite("a packet's age", age[0])
            packets.append(Packet(at, sender, finite("a packet's level", level), int(receiver), aged))
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError("packets must be rows of a time, an address, a level and a receiver") from None
    if len(packets) > _MOST_PACKETS:
        raise InputError(f"a step takes at most {_MOST_PACKETS} packets")
    return packets


def _check_senses(odometry: Any, gyro: Any, battery: Any, **switches: Any) -> None:
    for name, switch in switches.items():
        if not isinstance(switch, Integral | np.bool_) or switch not in (False, True):
            raise InputError(f"{name} must be True or False, not {switch!r:.80}")
    if battery is not None and not 0 <= finite("battery", battery) <= 1:
        raise InputError(f"battery must be from 0 to 1, not {battery!r}")
    if gyro is not None:
        finite("gyro", gyro)
    if odometry is not None:
        if not isinstance(odometry, Collection) or len(odometry) != 3:
            raise InputError(f"odometry must be x, y and yaw, not {odometry!r:.80}")
        for value in odometry:
            finite("odometry", value)
