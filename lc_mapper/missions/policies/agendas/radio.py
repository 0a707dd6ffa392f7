"""The agenda for radio."""

from collections.abc import Collection

import numpy as np

from lc_core.landmarks import Landmark
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.policies.agendas.interface import Agenda, Standpoint
from lc_mapper.missions.policies.tries import Tries
from lc_mapper.routes.graph import Graph
from lc_navigation.protocol import Task, TaskKind


class RadioAgenda(Agenda):
    """For radio: try driving between close landmarks, since only that tells where a wall is between."""

    # Closest landmarks to which each one's legs are tried; farther ones mostly lie behind walls.
    _NEIGHBOURS = 5
    _TRIES = 3  # tries at each leg, since by radio one success or failure may be chance
    _MISSES = 4  # failures to get to a landmark before its legs are left untried, so that exploration ends

    def __init__(self, site: SiteMap) -> None:
        super().__init__(site)
        self._legs = Tries[frozenset[Landmark]]()
        self._idle = False

    def choose(self, here: Standpoint, claimed: Collection[Landmark]) -> Task | None:
        graph, at = here.graph, here.at
        if at in graph.index and (due := self._due(graph, at)):
            target = min(due, key=lambda one: self._legs[frozenset((at, one))])
            self._legs.note(frozenset((at, target)))
            self._idle = False
            return Task(TaskKind.HOP, target)
        waiting = (graph.landmarks[number] for number in np.argsort(here.costs, kind="stable"))
        goals = (
            one for one in waiting if self._tries.fewer_than(self._MISSES, one) and self._due(graph, one)
        )
        goal = next((one for one in goals if one not in claimed), 0)
        self._idle = not goal
        return self.visit(goal) if goal else None

    def visit(self, landmark: Landmark) -> Task:
        return Task(TaskKind.VISIT, landmark)

    def done(self, task: Task, succeeded: bool) -> None:
        if task.kind is TaskKind.VISIT and not succeeded:  # robots come back to a landmark for each leg
            super().done(task, succeeded)

    def exhausted(self, saturated: bool) -> bool:
        return self._idle and saturated

    def _due(self, graph: Graph, landmark: Landmark) -> list[Landmark]:
        return [
            one
            for one in graph.closest(landmark, self._NEIGHBOURS)
            if self._legs.fewer_than(self._TRIES, frozenset((landmark, one)))
        ]
