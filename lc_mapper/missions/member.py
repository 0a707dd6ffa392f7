"""A robot, as the server knows it."""

from dataclasses import dataclass, field

from lc_mapper.map.markings import Place
from lc_mapper.missions.mission import Mission, Plan
from lc_mapper.missions.suspension import Rank, Reason, Suspension
from lc_navigation.protocol import Driven, Hearing, Order, Progress, Report, Task, TaskKind, View


@dataclass
class Member:
    """A robot that is reporting."""

    state: Report = field(default_factory=lambda: Report(()))  # its latest report
    order: Order | None = None  # None once the robot has done it
    mission: Mission | None = None
    plan: Plan | None = field(default=None, repr=False)
    suspension: Suspension = field(default_factory=Suspension)
    at: Place | None = None  # where it has arrived, until it moves again
    flicker: float = 0.5  # how often its view has lately changed, in a tick
    parked_at_stop: int | None = None  # its `stop`, if it stands where the fleet's own work has left it
    name: str = ""

    @property
    def heard(self) -> View:
        return self.state.heard

    @property
    def ready(self) -> bool:
        return self.state.ready

    @property
    def hearing(self) -> Hearing:
        return self.state.hearing

    @property
    def stop(self) -> int:
        """The number of the last stop that was made at the robot itself."""
        return self.state.stop

    @property
    def paused(self) -> bool:
        return Reason.PAUSED in self.suspension

    @property
    def shelved(self) -> Task | None:
        """Its own task, while it is suspended."""
        return self.suspension.task

    @property
    def charge(self) -> float | None:
        return self.state.power.charge if self.state.power else None

    @property
    def docked(self) -> bool:
        return bool(self.state.power and self.state.power.docked)

    @property
    def plugged_in(self) -> bool:
        """Whether a person has put it on a charger that it cannot leave by itself."""
        return bool(self.state.power and self.state.power.docked and not self.state.power.can_dock)

    @property
    def progress(self) -> Progress:
        """The progress of its present task. Its report may still be about an earlier trip, or another's."""
        own = (
            self.order
            and self.order.number == self.state.task
            and self.order.task.kind is not TaskKind.MAKE_WAY
        )
        return (
            self.state.progress
            if (own and not self.shelved) or self.state.driven is Driven.OWN_GOAL
            else Progress()
        )

    @property
    def at_command(self) -> bool:
        """Whether it is ready, and nobody but the server is driving it."""
        return self.ready and self.state.driven is Driven.FOR_THE_SERVER

    def ranks_below(self, rank: Rank) -> bool:
        """Whether work of this rank may take the robot from its present mission."""
        return not self.mission or self.mission.rank < rank

    def maps_anew(self, report: Report) -> bool:
        """Whether the driving in this report of its own is meant to add floor or beacons to the map."""
        mapping = self.mission and self.mission.activity in ("exploring", "surveying")
        return bool(mapping or report.driven is Driven.BY_HAND)

    def release(self) -> None:
        """Take the robot off its mission."""
        self.drop_plan()
        self.mission = None

    def drop_plan(self) -> None:
        if self.plan:
            self.plan.close()
        self.plan = None
        self.drop_shelved()

    def drop_shelved(self) -> None:
        """Forget the task that was put aside, and with it any wait for traffic. A pause stays."""
        self.suspension.task = None
        self.suspension.lift(Reason.TRAFFIC)
