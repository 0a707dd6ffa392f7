"""Where the default policy sends a robot next. There is one agenda for each kind of hearing."""

from collections import Counter
from collections.abc import Collection
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph

from lc_mapper.graph import Graph
from lc_mapper.site_map import SiteMap
from lc_navigation.protocol import Kind, Task
from lc_sensing.landmarks import Landmark

Costs = NDArray[np.float64]


class Agenda(Protocol):
    def choose(self, graph: Graph, costs: Costs, claimed: Collection[Landmark], at: Landmark) -> Task | None:
        """A robot's next task, given its costs to each landmark, the others' goals, and where it is."""

    def visit(self, landmark: Landmark) -> Task:
        """The task of surveying around a landmark."""

    def done(self, task: Task, succeeded: bool) -> None: ...

    def exhausted(self, saturated: bool) -> bool:
        """Whether it is time to stop, given whether the complex has stopped growing."""


class Rounds:
    """For all-round hearing: go to every landmark, nearest first, until a round finds little new.

    On a certified layout each beacon is heard from another, so the first round finds them all.
    """

    _SURVEY_TICKS = 24
    _SETTLED = 1.05  # growth of the edges in a round

    def __init__(self, site: SiteMap) -> None:
        self._site = site
        self._visited: set[Landmark] = set()
        self._before = (0, 0)
        self._settled = False

    def choose(self, graph: Graph, costs: Costs, claimed: Collection[Landmark], at: Landmark) -> Task | None:
        due = graph.numbers(one for one in graph.landmarks if one not in self._visited and one not in claimed)
        return self.visit(graph.landmarks[due[int(costs[due].argmin())]]) if due else None

    def visit(self, landmark: Landmark) -> Task:
        return Task(Kind.VISIT, landmark, self._SURVEY_TICKS)

    def done(self, task: Task, succeeded: bool) -> None:
        complex_ = self._site.complex
        self._visited.add(task.landmark)
        if self._visited >= complex_.landmarks.keys():
            landmarks, edges, _ = complex_.size
            self._settled = landmarks == self._before[0] and edges <= self._before[1] * self._SETTLED
            self._visited, self._before = set(), (landmarks, edges)

    def exhausted(self, saturated: bool) -> bool:
        return self._settled and len(self._site.complex.landmarks) == self._before[0]


class Gleaning:
    """For a narrow view: go where observations have lately found most triangles, if it is near.

    Landmarks that are seldom heard, or that no robot has passed, come first: doors hide there.
    """

    _SURVEY_TICKS = 150
    _MEMORY = 150  # observations of a landmark over which its yield is averaged
    _HOPE, _HOPE_WEIGHT = (3.0, 10.0)  # the yield assumed of a new landmark, and as how many observations
    _RARITY = 150.0
    _UNPASSED = 1.0
    _OVERHEAD = 10.0  # the survey's own cost, in the graph's units
    _DISAPPOINTMENT = 0.4  # factor for each earlier visit
    _ELBOW_ROOM = 6.0  # cost within which another robot's goal is in the way

    def __init__(self, site: SiteMap) -> None:
        self._site = site
        self._tries: Counter[Landmark] = Counter()
        self._order: list[Landmark] = []
        # Per landmark, in that order: observations and triangles, recent and in all.
        self._recent = self._totals = np.zeros((2, 0))

    def choose(self, graph: Graph, costs: Costs, claimed: Collection[Landmark], at: Landmark) -> Task | None:
        landmarks = list(self._site.complex.landmarks)
        numbers = np.array([graph.index.get(one, -1) for one in landmarks])
        scores = (
            self._promise(landmarks) / (np.minimum(costs[numbers], 1e4) + self._OVERHEAD) * (numbers >= 0)
        )
        if others := graph.numbers(claimed):
            apart = csgraph.dijkstra(graph.weights, indices=others, min_only=True, limit=self._ELBOW_ROOM)
            scores *= np.minimum(0.2 + apart[numbers] / self._ELBOW_ROOM, 1)
        return self.visit(landmarks[int(scores.argmax())])

    def visit(self, landmark: Landmark) -> Task:
        return Task(Kind.VISIT, landmark, self._SURVEY_TICKS)

    def done(self, task: Task, succeeded: bool) -> None:
        self._tries[task.landmark] += 1

    def exhausted(self, saturated: bool) -> bool:
        passed = self._site.passed
        return saturated and all(one in passed or one in self._tries for one in self._site.complex.landmarks)

    def _promise(self, landmarks: list[Landmark]) -> Costs:
        site = self._site
        totals = np.array(
            [list(site.complex.landmarks.values()), [site.finds.get(one, 0) for one in landmarks]], float
        )
        if landmarks[: len(self._order)] != self._order:  # one was forgotten
            self._recent = self._totals = np.zeros((2, 0))
        self._order = landmarks
        grown = ((0, 0), (0, len(landmarks) - self._totals.shape[1]))
        since = totals - np.pad(self._totals, grown)
        self._recent = np.pad(self._recent, grown) * np.exp(-since[0] / self._MEMORY) + since
        self._totals = totals
        observations, triangles = self._recent
        expected = (triangles + self._HOPE * self._HOPE_WEIGHT) / (observations + self._HOPE_WEIGHT)
        tries = np.array([self._tries.get(one, 0) for one in landmarks])
        unpassed = np.array([one not in site.passed for one in landmarks]) & (tries == 0)
        worth = expected + self._RARITY / (totals[0] + 5) + self._UNPASSED * unpassed
        return np.asarray(worth * self._DISAPPOINTMENT**tries)


class Probing:
    """For radio: try the legs between close landmarks, since only driving tells which cross a wall."""

    _NEIGHBOURS = 5
    _TRIES = 3
    _MISSES = 4  # failures to get to a landmark before its legs are left untried

    def __init__(self, site: SiteMap) -> None:
        self._site = site
        self._tries: Counter[frozenset[Landmark]] = Counter()
        self._misses: Counter[Landmark] = Counter()
        self._idle = False

    def choose(self, graph: Graph, costs: Costs, claimed: Collection[Landmark], at: Landmark) -> Task | None:
        if at in graph.index and (due := self._due(graph, at)):
            target = min(due, key=lambda one: self._tries[frozenset((at, one))])
            self._tries[frozenset((at, target))] += 1
            self._idle = False
            return Task(Kind.HOP, target)
        waiting = (graph.landmarks[number] for number in np.argsort(costs, kind="stable"))
        goals = (one for one in waiting if self._misses[one] < self._MISSES and self._due(graph, one))
        goal = next((one for one in goals if one not in claimed), 0)
        self._idle = not goal
        return self.visit(goal) if goal else None

    def visit(self, landmark: Landmark) -> Task:
        return Task(Kind.VISIT, landmark)

    def done(self, task: Task, succeeded: bool) -> None:
        self._misses[task.landmark] += task.kind is Kind.VISIT and not succeeded

    def exhausted(self, saturated: bool) -> bool:
        return self._idle and saturated

    def _due(self, graph: Graph, landmark: Landmark) -> list[Landmark]:
        return [
            one
            for one in graph.closest(landmark, self._NEIGHBOURS)
            if self._tries[frozenset((landmark, one))] < self._TRIES
        ]
