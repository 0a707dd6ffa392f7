"""How a base follows its commands: late, slowly, and not quite as told."""

from collections import deque

import numpy as np

from lc_navigation.motion.step import Velocity

# Seconds of dead time and of time constant that are tried. They reach from a regulated base to well beyond
# the 0.15 and 0.25 s of Duckietown's unregulated motors.
_DELAYS, _TIME_CONSTANTS = np.array([0.0, 0.1, 0.2, 0.3]), np.array([0.0, 0.04, 0.1, 0.17, 0.26, 0.4, 0.7])
_FIRST_LAG = 0.5  # seconds, until it is learnt; long, so that a slow base is not taken for a stuck one
_MEMORY = 120.0  # seconds over which the fit of each candidate is averaged; floors and batteries change
_LEARNT_AFTER = 2.0  # rad/s of changes in the commanded turn rate, after which the best candidate is clear
_GAIN_LENGTH = 4.0  # metres over which the speed's share and the veer are averaged; less would follow a rug
_FIRST_METRES = 0.3  # after which the speed's share is roughly known
_HELD = 0.8  # factor on that share below which a reading teaches nothing, since something may hold the robot
_HELD_AT_FIRST = 0.3  # the same share until then, for a robot that is held from its very start
_WORST_ERROR = 0.5  # rad/s beyond which a misfit counts no more, so that a collision teaches nothing
_AT_REST = 1e-4  # m/s and rad/s below which every candidate has stopped, and need not be followed
_STEADY = 0.1  # share of the speed, and rad/s, within which a command counts as reached


class Response:
    """Predicts the base's velocity from the commands, by whichever dead time and time constant fit best."""

    def __init__(self) -> None:
        self.lag = _FIRST_LAG  # seconds of dead time and time constant together
        self.speed_share = 1.0  # of the commanded speed that odometry measures on free floor
        self.veer = 0.0  # rad/m that are measured beyond what is commanded
        # Radians of turns on the spot: as commanded, and as measured in the direction of their commands.
        self.turns_asked = self.turns_made = 0.0
        self.expected = Velocity()  # in the last cycle
        self._time = self._changes = self._driven = 0.0
        self._commands: deque[tuple[float, Velocity]] = deque([(0.0, Velocity())])  # each with when it ended
        self._states = np.zeros((len(_DELAYS), len(_TIME_CONSTANTS), 2))
        self._misfits = np.zeros(self._states.shape[:2])
        self._best = self._nearest(_FIRST_LAG)

    @property
    def learnt(self) -> bool:
        return self._changes >= _LEARNT_AFTER

    def recall(self, lag: float) -> None:
        """Start from the lag of an earlier run."""
        if not self.learnt:
            self.lag, self._best = lag, self._nearest(lag)

    def least_speed(self, seconds: float) -> float:
        """Return the lowest speed that was commanded in the last seconds, of which three are kept."""
        return min(one.speed for ended, one in self._commands if ended > self._time - seconds - 1e-9)

    def follow(self, elapsed: float, commanded: Velocity) -> None:
        """Take the velocity that was commanded for the cycle that has just ended."""
        self._time += elapsed
        self._commands.append((self._time, commanded))
        while self._commands[0][0] < self._time - 3.0:
            self._commands.popleft()
        if self._states.any() or any(commanded) or any(self._command_at(self._time - _DELAYS[-1])):
            delayed = np.array([self._command_at(self._time - one - elapsed / 2) for one in _DELAYS.tolist()])
            shares = elapsed / (elapsed + _TIME_CONSTANTS + 1e-9)
            self._states += shares[:, None] * (delayed[:, None] - self._states)
            if abs(self._states).max() <= _AT_REST:
                self._states *= 0.0
        self.expected = Velocity(*self._states[self._best].tolist())

    def learn(self, elapsed: float, speed: float | None, turn_rate: float) -> None:
        """Take what was measured in that cycle, while nothing held the robot."""
        expected, commanded = self.expected, self._commands[-1][1]
        if not any(expected):
            return
        kept = 1 - elapsed / _MEMORY
        errors = turn_rate - self.veer * expected.speed - self._states[..., 1]
        self._misfits = kept * self._misfits + np.minimum(errors**2, _WORST_ERROR**2)
        self._changes += abs(commanded.turn_rate - self._command_at(self._time - 1.5 * elapsed).turn_rate)
        if abs(expected.turn_rate) > _STEADY and not commanded.speed:
            self.turns_asked += elapsed * abs(expected.turn_rate)
            self.turns_made += elapsed * (turn_rate if expected.turn_rate > 0 else -turn_rate)
        if self.learnt:
            self._best = divmod(int(self._misfits.argmin()), len(_TIME_CONSTANTS))
            self.lag = float(_DELAYS[self._best[0]] + _TIME_CONSTANTS[self._best[1]])
        if commanded.speed > 0 and abs(expected.speed - commanded.speed) < _STEADY * commanded.speed:
            least_share = _HELD * self.speed_share if self._driven > _FIRST_METRES else _HELD_AT_FIRST
            if speed is not None and speed < least_share * expected.speed:
                return
            metres = expected.speed * elapsed
            self._driven = min(self._driven + metres, _GAIN_LENGTH)
            share = metres / self._driven
            if speed is not None:
                self.speed_share += share * (speed / expected.speed - self.speed_share)
            if abs(expected.turn_rate - commanded.turn_rate) < 3 * _STEADY:
                self.veer += share * ((turn_rate - expected.turn_rate) / expected.speed - self.veer)

    def _command_at(self, time: float) -> Velocity:
        found = self._commands[-1][1]
        for ended, velocity in reversed(self._commands):
            if ended < time:
                break
            found = velocity
        return found

    @staticmethod
    def _nearest(lag: float) -> tuple[int, int]:
        return 1, int(abs(_DELAYS[1] + _TIME_CONSTANTS - lag).argmin())
