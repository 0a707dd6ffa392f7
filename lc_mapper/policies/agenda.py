"""Where the default policy sends a robot next. There is one agenda for each kind of hearing."""

from collections.abc import Collection
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from lc_mapper.graph import Graph
from lc_navigation.protocol import Task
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
