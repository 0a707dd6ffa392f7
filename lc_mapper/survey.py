"""The default exploration policy: visit every landmark, nearest first, in rounds."""

from collections import Counter

import numpy as np
from scipy.sparse import csgraph

from lc_mapper.coordinator import Coordinator, Plan
from lc_mapper.exploration import Exploration, ExplorationSettings
from lc_navigation.protocol import Kind, Task
from lc_sensing.landmarks import Landmark


class Survey(Exploration):
    def __init__(self, coordinator: Coordinator, settings: ExplorationSettings, limit: int = 0) -> None:
        super().__init__(coordinator, settings, limit)
        self._round = 1
        self._visits: Counter[Landmark] = Counter()
        self._claimed: set[Landmark] = set()
        self._size = 0
        self._known = 0

    def plan(self, robot: str) -> Plan:
        while True:
            self.phase = f"round {self._round}"
            goal = self._nearest_due(robot)
            if not goal:
                self._close_round()
                yield Task(Kind.RANDOM_WALK, amount=3)
                continue
            self._claimed.add(goal)
            try:
                yield Task(Kind.VISIT, goal, self._settings.survey_ticks)
                self._visits[goal] = self._round
            finally:
                self._claimed.discard(goal)

    def _due(self) -> list[Landmark]:
        return [one for one in self._complex.landmarks if self._visits.get(one, 0) < self._round]

    def _nearest_due(self, robot: str) -> Landmark:
        heard = self._coordinator.members[robot].heard
        due = [one for one in self._due() if one not in self._claimed]
        graph = self._coordinator.planner.graph(heard)
        start, goals = graph.numbers(heard), graph.numbers(due)
        if not start or not goals:
            return due[0] if due and start else 0
        costs = csgraph.dijkstra(graph.weights, indices=start, min_only=True)[goals]
        return graph.landmarks[goals[int(np.argmin(costs))]]

    def _close_round(self) -> None:
        if self._complex.landmarks and not self._due():
            size = len(self._complex.edges)
            if self._round > 1 and self._known == len(self._complex.landmarks) and size < self._size * 1.05:
                self._finish("the map stopped growing")
            self._round, self._size, self._known = self._round + 1, size, len(self._complex.landmarks)
