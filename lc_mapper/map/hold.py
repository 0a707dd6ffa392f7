"""The fleet's hold: a stop of all robots that lasts until a person releases it, also over a restart."""

from dataclasses import dataclass


@dataclass
class Hold:
    """The dispatcher sets it, and the store saves it."""

    held: bool = False


class NotedHold:
    """A hold that lives in a dictionary of notes, for programs that give a dispatcher one."""

    def __init__(self, notes: dict[str, str]) -> None:
        self._notes = notes

    @property
    def held(self) -> bool:
        return bool(self._notes.get("hold"))

    @held.setter
    def held(self, held: bool) -> None:
        self._notes["hold"] = "yes" if held else ""
