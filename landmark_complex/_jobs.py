"""Work that a program has given to a `Server`."""

from collections.abc import Callable

from lc_mapper.fleet.manager import FleetManager
from lc_mapper.missions.errands import Errand
from lc_mapper.missions.mission import Assignment, Mission
from lc_navigation.protocol import CANCELED, Code, Outcome, RequestError


class Job:
    """An exploration, a trip or other work that a `Server` was given. It goes on while robots are stepped."""

    def __init__(self, manager: FleetManager, given_at: float) -> None:
        self._manager, self._given_at, self._robot = manager, given_at, ""
        self._start: Callable[[], Mission] | None = None
        self._mission: Mission | None = None  # once a robot is ready
        self._refusal: Outcome | None = None

    def __repr__(self) -> str:
        return f"<Job: {self.message}>"

    @property
    def outcome(self) -> Outcome | None:
        """How it ended, or None until then."""
        return self._mission.outcome if self._mission else self._refusal

    @property
    def done(self) -> bool:
        """Whether it has ended. A goal that is refused gives a job that is done at once."""
        return self.outcome is not None

    @property
    def ok(self) -> bool:
        """Whether it has ended in success."""
        return bool(self.outcome and self.outcome.ok)

    @property
    def message(self) -> str:
        """How it ended or, until then, what is being done, in words for people."""
        if self.outcome:
            return self.outcome.message
        return (self._mission.phase or self._mission.activity) if self._mission else "waiting for a robot"

    @property
    def robot(self) -> str:
        """The robot that has it. This is empty for an exploration, and until a robot is chosen."""
        return self._mission.robot if isinstance(self._mission, Assignment) else self._robot

    @property
    def missed(self) -> list[str]:
        """The waypoints of an errand that were not reached."""
        return [one.goal for one in self._mission.missed] if isinstance(self._mission, Errand) else []

    def cancel(self) -> None:
        """End it, and stop its robots at their next step. This is harmless once it is done."""
        if self._mission and not self.done:
            self._manager.cancel(self._mission)
        self._refuse(CANCELED)

    def _await_robot(self, robot: str, start: Callable[[], Mission]) -> None:
        self._robot, self._start = robot, start

    def _refuse(self, cause: Outcome) -> None:
        self._refusal = self._refusal or cause

    def _start_if_ready(self, now: float) -> None:
        if self._mission or self._refusal or not self._start:
            return
        ready, dispatcher = self._manager.coordinator.ready(), self._manager.dispatcher
        if dispatcher.held or (self._robot in ready if self._robot else ready):
            try:
                self._mission = self._start()
            except RequestError as error:
                self._refuse(error.outcome)
        elif now - self._given_at > (patience := dispatcher.longest_wait):
            who = f"{self._robot} has not" if self._robot else "no robot has"
            self._refuse(Outcome(Code.UNKNOWN_ROBOT, f"{who} been ready for {patience:g} s"))
