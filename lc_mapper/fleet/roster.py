"""Questions about which robot is on which mission."""

from lc_mapper.missions.member import Member
from lc_mapper.missions.mission import Mission
from lc_mapper.missions.suspension import Rank
from lc_navigation.protocol import View, full_name


class Roster:
    """The robots that are reporting, and the mission of the whole fleet. It changes neither."""

    def __init__(self, members: dict[str, Member]) -> None:
        self.members = members
        self.fleet_mission: Mission | None = None

    @property
    def fleet_deserted(self) -> bool:
        """Whether the fleet's mission is under way, and no robot is on it or will return to it."""
        fleet = self.fleet_mission
        return bool(fleet and not fleet.paused and not any(self._serves(one, fleet) for one in self.members))

    def only_robot(self, robot: str) -> str:
        return full_name(robot, self.members)

    def ready(self) -> list[str]:
        return [robot for robot, member in self.members.items() if member.ready]

    def views(self) -> dict[str, View]:
        return {robot: member.heard for robot, member in self.members.items()}

    def team(self, mission: Mission | None) -> dict[str, View]:
        """What each ready robot on a mission hears; with None, each that is free."""
        members = self.members.items()
        return {robot: one.heard for robot, one in members if one.mission is mission and one.ready}

    def team_of(self, robot: str) -> dict[str, View]:
        """The team that a robot shares work with, itself included."""
        member = self.members[robot]
        return self.team(member.mission) | {robot: member.heard}

    def available(self, rank: Rank, any_explorer: bool = False) -> list[str]:
        """The robots that work of this rank may take. Those that a person chose to explore are left out."""
        kept = (
            self.fleet_mission
            if self.fleet_mission and self.fleet_mission.only and not any_explorer
            else None
        )
        return [
            robot
            for robot, one in self.members.items()
            if one.at_command
            and not one.paused
            and one.ranks_below(rank)
            and not (kept and one.mission is kept)
        ]

    def _others_ready(self, robot: str) -> bool:
        return any(other != robot for other in self.ready())

    def _serves(self, robot: str, mission: Mission) -> bool:
        """Whether a robot is on a mission, or will return to it from an errand."""
        own = self.members[robot].mission
        return own is mission or bool(own and mission is self.fleet_mission and mission.wants(robot))
