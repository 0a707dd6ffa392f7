"""Robots' bodies: motors that lag and differ, and the odometry or gyro that some of them have.

docs/simulation.md gives each figure's source.
"""

import math
from collections import deque
from dataclasses import dataclass
from random import Random

from lc_navigation.motion.dead_reckoning import DeadReckoning
from lc_navigation.motion.step import Velocity, clamp

_TRACK = 0.23  # metres between the wheels, as on a robot vacuum
LIMITS = Velocity(0.3, 2.0)  # m/s and rad/s to which a base clamps its commands; about a Create 3's
_BATTERY_LIFE = 3600.0  # seconds from a full battery to the next
_GYRO_SCALE = 0.02  # standard deviation between gyros, as a share; within an MPU-6050's data sheet
_GYRO_BIAS = 0.01  # standard deviation in rad/s of the bias that a rough factory calibration leaves
_GYRO_WALK = 5e-5  # rad/s by which the bias wanders in a second; assumed
_GYRO_NOISE = 8e-4  # rad/s of noise in the mean over one second; assumed, with the motors' vibration
_LOUDNESS = 2.2  # standard deviation in dB between robots' receivers, as in recordings


@dataclass(frozen=True)
class Make:
    """One kind of body."""

    delay: float  # seconds before a command reaches the motors
    time_constant: float  # seconds in which they cover 63% of a change
    wheel_spread: float  # standard deviation of each wheel's speed, as a share
    track_spread: float  # standard deviation of the track that the firmware believes in, as a share
    sag: float  # share of its speed that is lost over one battery
    rug_drag: float  # share of its speed that a wheel loses on a rug
    held_spin: float  # share of their speed at which the wheels turn while the robot is held
    odometry: bool = False
    gyro: bool = False


# Unregulated motors follow Duckietown's model; 4% on each wheel is its drift of about 0.25 rad/m.
_CHEAP = 0.15, 0.22, 0.04, 0.04, 0.12, 0.1, 0.0
# The bodies by name. A vacuum's regulated wheels spin on when it is held, and cheap motors stall.
MAKES = {
    "vacuum": Make(0.1, 0.05, 0.004, 0.05, 0.0, 0.01, 0.6, odometry=True),
    "toy": Make(*_CHEAP, gyro=True),
    "bare": Make(*_CHEAP),
}


class Chassis:
    """One robot's motors and motion sensors, with errors of its own."""

    def __init__(self, make: Make, random: Random) -> None:
        self.make, self._random = make, random
        self._gains = [random.gauss(1, make.wheel_spread) for _ in range(2)]
        self._believed_track = _TRACK * random.gauss(1, make.track_spread)
        self._gyro_scale, self._gyro_bias = random.gauss(1, _GYRO_SCALE), random.gauss(0, _GYRO_BIAS)
        self.loudness = random.gauss(0, _LOUDNESS)
        self._commands = deque([(-math.inf, Velocity())])  # each with the time at which it takes effect
        self._wheels, self._time, self._reckoning = [0.0, 0.0], 0.0, DeadReckoning()

    def run(self, command: Velocity, seconds: float, on_rug: tuple[bool, bool]) -> Velocity:
        """Return the velocity that the wheels give a free robot. `on_rug` is for the left and the right."""
        make, commands = self.make, self._commands
        sound = command if math.isfinite(sum(command)) else Velocity()
        commands.append((self._time + make.delay, Velocity(*map(clamp, sound, LIMITS))))
        self._time += seconds
        while len(commands) > 1 and commands[1][0] <= self._time - seconds / 2:
            commands.popleft()
        speed, turn_rate = commands[0][1]
        charge = 1 + make.sag * (0.5 - self._time / _BATTERY_LIFE % 1)
        for wheel, side in enumerate((-1, 1)):
            wanted = (speed + side * turn_rate * self._believed_track / 2) * self._gains[wheel] * charge
            wanted *= 1 - make.rug_drag * on_rug[wheel]
            self._wheels[wheel] += (wanted - self._wheels[wheel]) * (
                1 - math.exp(-seconds / make.time_constant)
            )
        left, right = self._wheels
        return Velocity.of_wheels(left, right, _TRACK)

    def count(self, advance: float, turn: float) -> None:
        """Let the encoders count wheels that would have moved a free robot so."""
        left, right = (
            (advance + side * turn * _TRACK / 2) / gain
            for side, gain in zip((-1, 1), self._gains, strict=True)
        )
        self._reckoning.move((left + right) / 2, (right - left) / self._believed_track)

    @property
    def odometry(self) -> tuple[float, float, float] | None:
        """The wheels' own x, y and yaw."""
        place, heading = self._reckoning.place, math.remainder(self._reckoning.heading, math.tau)
        return (place.real, place.imag, heading) if self.make.odometry else None

    def gyro(self, turn: float, seconds: float) -> float | None:
        """What the gyro makes of a true turn, as a mean rate."""
        if not self.make.gyro:
            return None
        self._gyro_bias += self._random.gauss(0, _GYRO_WALK * math.sqrt(seconds))
        noise = self._random.gauss(0, _GYRO_NOISE / math.sqrt(seconds))
        return turn / seconds * self._gyro_scale + self._gyro_bias + noise


def wheel_places(place: complex, facing: complex) -> tuple[complex, complex]:
    """Where the left and the right wheel touch the floor."""
    return place + 0.5j * _TRACK * facing, place - 0.5j * _TRACK * facing
