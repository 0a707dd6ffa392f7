"""The velocities that a robot's base was told, and those that it measured, for logs."""

import math
from bisect import bisect_right
from collections import deque
from dataclasses import dataclass

from lc_core.settings import Settings, setting
from lc_sensing.odometry import OdometryHistory

Command = tuple[float, float]  # speed in m/s, and turn rate in rad/s to the left

# Seconds of readings that may be made up for after a stall of the link; the link is made anew after that.
LONGEST_STALL = 5.0
_KEPT = 1000  # commands remembered; a packet is matched with its command long before so many more have come


@dataclass(frozen=True)
class VelocitySettings(Settings):
    """The messages in which a base takes velocities."""

    velocity_topic: str = setting(
        "cmd_vel", "the topic that carries the base's velocity commands", fixed=True
    )
    stamped: bool = setting(False, "whether velocity commands are TwistStamped instead of Twist", fixed=True)
    base_namespace: str = setting(
        "",
        "the namespace of the base's driver, such as / for the root; empty means the robot's own",
        fixed=True,
    )

    def base_topic(self, name: str) -> str:
        """One of the base's topics. An absolute name stays as it is."""
        if not self.base_namespace or name.startswith(("/", "~")):
            return name
        return f"{self.base_namespace.rstrip('/')}/{name}"


@dataclass(frozen=True)
class MotionTopics(VelocitySettings):
    """The messages in which a base may tell how it moves."""

    odometry_topic: str = setting(
        "odom", "the base's nav_msgs/Odometry, which is used if it comes; empty ignores it", fixed=True
    )
    gyro_topic: str = setting(
        "imu", "the base's sensor_msgs/Imu, whose turn rate is used if it comes; empty ignores it", fixed=True
    )
    executed_topic: str = setting(
        "",
        "the TwistStamped in which a base behind a weak link gives the mean of the commands that it has "
        "carried out since its last; only those then count as driven",
        fixed=True,
    )


def driven_setting() -> str:
    """This and the next two declare the settings that a controller and a recording share."""
    return setting(
        "",
        "the output of a multiplexer between velocity_topic and the base; empty if there is none",
        fixed=True,
    )


def top_speed_setting() -> float:
    return setting(2.0, "the fastest that the base goes, whatever it is told, in m/s", (0.01, 10))


def top_turn_rate_setting() -> float:
    return setting(6.0, "the fastest that the base turns, whatever it is told, in rad/s", (0.05, 20))


@dataclass(frozen=True)
class RecordedCommands(MotionTopics):
    """The motion that a recording holds: odometry, or else the velocity commands, whoever gives them."""

    command_timeout: float = setting(
        1.0, "seconds for which a recorded command holds if none follows", (0.05, 86_400)
    )
    driven_topic: str = driven_setting()
    base_max_speed: float = top_speed_setting()
    base_max_turn_rate: float = top_turn_rate_setting()


class ExecutedSpans:
    """Each of a base's accounts of its commands covers the time since the one before."""

    def __init__(self) -> None:
        self._stamp = math.inf

    def seconds(self, stamp: float, mean: Command) -> float:
        """0 for an account that is of no use: the first, one after a stall, or one that is not finite."""
        seconds, self._stamp = stamp - self._stamp, stamp
        return seconds if 0 < seconds <= LONGEST_STALL and math.isfinite(sum(mean)) else 0.0


class CommandHistory:
    """A command holds until the next one, or for `timeout` seconds. Times are on the steady clock."""

    def __init__(self, timeout: float) -> None:
        self._timeout, self._spans, self.odometry = timeout, ExecutedSpans(), OdometryHistory()
        # Each has its time, the command, and the metres and radians commanded before it.
        self._entries: deque[tuple[float, Command, Command]] = deque(maxlen=_KEPT)

    def add(self, now: float, command: Command) -> None:
        self._entries.append((now, command, self.travelled(now) or (0.0, 0.0)))

    def add_executed(self, now: float, stamp: float, mean: Command) -> None:
        """Take the mean of the commands that a base has carried out since its last stamp."""
        if seconds := self._spans.seconds(stamp, mean):
            metres, radians = self.travelled(now) or (0.0, 0.0)
            self._entries.append((now, (0.0, 0.0), (metres + mean[0] * seconds, radians + mean[1] * seconds)))

    def travelled(self, until: float) -> Command | None:
        """Metres and radians commanded up to a time; None if no command has come by then."""
        if not (count := bisect_right(self._entries, until, key=lambda entry: entry[0])):
            return None
        since, (speed, turn_rate), (metres, radians) = self._entries[count - 1]
        held = min(until - since, self._timeout)
        return metres + speed * held, radians + turn_rate * held


class MeanCommands:
    """The mean velocity between one reading's time and the next, as a log holds it."""

    def __init__(self, history: CommandHistory) -> None:
        self._history, self._time = history, -math.inf
        self._travelled: Command | None = None
        self._mean: Command | None = None
        self.measured = False  # whether the last mean is odometry, and not commands

    def until(self, time: float) -> Command | None:
        """None until the first motion. A time that is no later than the last one repeats its mean."""
        if time > self._time:
            before, self._travelled = self._travelled, self._history.travelled(time)
            motion = self._history.odometry.between(self._time, time)
            self.measured = motion is not None
            if not motion and before and self._travelled:
                motion = self._travelled[0] - before[0], self._travelled[1] - before[1]
            elapsed, self._time = time - self._time, time
            self._mean = motion and (motion[0] / elapsed, motion[1] / elapsed)
        return self._mean
