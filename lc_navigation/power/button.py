"""Counting the presses of a robot's button."""

_APART = 1.0  # seconds without contact between two presses; a bouncing switch or a repeated message is one


class Button:
    """The host calls `take` with each reading."""

    def __init__(self) -> None:
        self.presses, self._released_for, self._down = 0, _APART, False

    def take(self, pressed: bool, momentary: bool = False) -> None:
        """A `momentary` source sends something only while the button is down."""
        if pressed:
            self.presses += self._released_for >= _APART
            self._released_for = 0.0
        self._down = pressed and not momentary

    def follow(self, elapsed: float) -> None:
        self._released_for += 0.0 if self._down else elapsed
