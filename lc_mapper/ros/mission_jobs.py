"""What the server's actions share: a mission as the work behind a goal."""

from collections.abc import Callable
from typing import Any

from lc_core.ros.node import BaseNode
from lc_mapper.fleet.manager import FleetManager
from lc_mapper.missions.mission import Mission
from lc_mapper.ros.storage import EDIT_PATIENCE, Storage
from lc_navigation.protocol import Code, Outcome
from lc_navigation.ros.goals import Goals, Job

# Seconds for which the answer to a stop waits for the disk; short, as someone is waiting. The robots stop at
# once.
_STOP_PATIENCE = 0.5

Fields = Callable[[], dict[str, Any]]


class MissionJobs:
    """Turns missions into the jobs behind action goals."""

    def __init__(self, node: BaseNode, manager: FleetManager, storage: Storage) -> None:
        self.manager, self._storage = manager, storage
        self.goals = Goals(node)
        node.every(0.5, self.goals.publish_feedback)

    def job(self, mission: Mission, feedback: Fields, result: Fields = dict, edits: bool = False) -> Job:
        """Make the job for a started mission. With `edits`, its success waits until the map is saved."""

        def cancel() -> None:
            self.manager.cancel(mission)
            self.goals.settle()

        async def conclude(outcome: Outcome) -> Outcome:
            if outcome.code in (Code.CANCELED, Code.HELD):
                return await self.once_stop_is_saved(outcome)
            # A client may read the file as soon as it has the result.
            return _with_doubt(
                outcome, await self._storage.saved(EDIT_PATIENCE) if edits and outcome.ok else ""
            )

        return Job(lambda: mission.outcome, cancel, feedback, result, conclude)

    async def once_stop_is_saved(self, outcome: Outcome) -> Outcome:
        """Wait briefly for a stop to be saved. Until then, a crash would bring back the exploration."""
        unsaved = await self._storage.saved(_STOP_PATIENCE)
        if unsaved and self._storage.holds_after_restart:
            return outcome._replace(
                message=f"{outcome.message}, but a restart would hold the fleet: {unsaved}"
            )
        return _with_doubt(outcome, unsaved)


def _with_doubt(outcome: Outcome, unsaved: str) -> Outcome:
    """Add a warning to an outcome that is not on the disk. `unsaved` says why, or is empty."""
    if not unsaved:
        return outcome
    return outcome._replace(message=f"{outcome.message}, but a crash would undo that: {unsaved}")
