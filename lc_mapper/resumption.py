"""Going on with an exploration that a crash cut short."""

from lc_mapper.coordinator import Coordinator
from lc_mapper.policies import POLICIES
from lc_mapper.policies.exploration import Exploration, ExplorationSettings

# Its words: the policy, the observation count to stop at or 0, and /NAME for each dismissed robot.
_NOTE = "exploring"


class Resumption:
    """Keeps a note of the exploration under way, among the notes that are saved with the map."""

    def __init__(self, coordinator: Coordinator, notes: dict[str, str]) -> None:
        self._coordinator, self._notes = coordinator, notes
        self._mission: Exploration | None = None
        self._head = ""

    def follow(self, mission: Exploration, policy: str, limit: int) -> None:
        """`limit` is the most observations from now on, or 0."""
        end = self._coordinator.site.complex.observations + limit if limit else 0
        self._mission, self._head = mission, f"{policy} {end}"
        self.update()

    def update(self) -> None:
        if self._mission and self._mission.outcome:
            self._mission, self._notes[_NOTE] = None, ""
        elif self._mission:
            self._notes[_NOTE] = " /".join([self._head, *sorted(self._mission.dismissed)])

    def resume(self, settings: ExplorationSettings) -> bool:
        """Start the noted exploration again, if there is one."""
        head, *dismissed = self._notes.get(_NOTE, "").split(" /")
        policy, _, end = head.partition(" ")
        if policy not in POLICIES or not end.isdecimal():
            return False
        left = max(int(end) - self._coordinator.site.complex.observations, 1) if int(end) else 0
        mission = POLICIES[policy](self._coordinator, settings, left)
        mission.dismissed.update(dismissed)
        self._coordinator.start_fleet(mission)
        self.follow(mission, policy, left)
        return True
