"""Where the default policy sends a robot next. There is one agenda for each kind of hearing."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph

from lc_core.landmarks import Landmark
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.policies.tries import Tries
from lc_mapper.routes.graph import Graph
from lc_navigation.protocol import Task, TaskKind


@dataclass
class Standpoint:
    """Where a robot is, in a graph of the map."""

    graph: Graph
    start: list[int]  # the graph's numbers of the landmarks that it can set out from
    at: Landmark  # the landmark that it has just reached, or 0

    @cached_property
    def costs(self) -> NDArray[np.float64]:
        """The cost of getting to each landmark of the graph."""
        return np.asarray(csgraph.dijkstra(self.graph.efforts, indices=self.start, min_only=True))

    def nearest(self, landmarks: Iterable[Landmark]) -> Landmark:
        """Return the landmark that is cheapest to get to, or 0 if the graph has none of them."""
        numbers = self.graph.numbers(landmarks)
        return self.graph.landmarks[numbers[int(self.costs[numbers].argmin())]] if numbers else 0


class Agenda(ABC):
    """The places that are still worth a visit, for robots with one kind of hearing."""

    closes_holes = True  # whether the holes that are left get visits in the end
    while_waiting = Task(TaskKind.RANDOM_WALK, amount=3)  # for a robot with nothing else to do
    ending = "the map stopped growing"  # why it is exhausted, once it is

    def __init__(self, site: SiteMap) -> None:
        self._site = site
        self._tries = Tries[Landmark]()

    @abstractmethod
    def choose(self, here: Standpoint, claimed: Collection[Landmark]) -> Task | None:
        """A robot's next task, given the others' goals."""

    @abstractmethod
    def visit(self, landmark: Landmark) -> Task:
        """The task of surveying around a landmark."""

    def done(self, task: Task, succeeded: bool) -> None:
        """Take the end of a task, which counts as a try at its landmark."""
        self._tries.note(task.landmark)

    @abstractmethod
    def exhausted(self, saturated: bool) -> bool:
        """Whether it is time to stop, given whether the complex has stopped growing."""
