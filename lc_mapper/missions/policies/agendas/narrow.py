"""The agenda for a narrow view."""

from collections.abc import Collection
from itertools import repeat

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph

from lc_core.landmarks import Landmark
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.policies.agendas.interface import Agenda, Standpoint
from lc_navigation.protocol import Task, TaskKind


class NarrowViewAgenda(Agenda):
    """For a narrow view: go where observations have lately found most triangles, if it is near.

    Landmarks that are seldom heard, or that no robot has passed, come first: doors hide there.
    """

    # Ticks of slalom at each visit; long, since a narrow view needs many poses to hear everything.
    _SURVEY_TICKS = 150
    # Observations of a landmark over which its yield (new triangles for each observation) is averaged, so
    # that a spent place loses its appeal.
    _YIELD_WINDOW = 150
    # The yield assumed of a new landmark, in triangles for each observation; high, so that it gets a visit.
    _PRIOR_YIELD = 3.0
    # Observations that the assumed yield counts as; few, so that real ones soon outweigh it.
    _PRIOR_WEIGHT = 10.0
    # Triangles added to the yield after dividing by the landmark's observations, so that seldom heard ones
    # come first.
    _RARITY_BONUS = 150.0
    # Triangles for each observation added to the yield of a landmark that no robot has passed, since a door
    # may hide there.
    _UNPASSED_BONUS = 1.0
    # A survey's own cost, in the graph's units; without it, the nearest landmark would always win.
    _OVERHEAD = 10.0
    # Factor on a landmark's worth for each earlier visit, so that robots do not keep returning to it.
    _REVISIT_FACTOR = 0.4
    # Graph cost from another robot's goal within which a landmark is worth less, which spreads the robots
    # out.
    _CROWDING_DISTANCE = 6.0

    def __init__(self, site: SiteMap) -> None:
        super().__init__(site)
        self._order: list[Landmark] = []
        # Per landmark, in that order: observations and triangles, recent and in all.
        self._recent = self._totals = np.zeros((2, 0))

    def choose(self, here: Standpoint, claimed: Collection[Landmark]) -> Task | None:
        graph, landmarks = here.graph, list(self._site.complex.landmarks)
        numbers = np.fromiter(map(graph.index.get, landmarks, repeat(-1)), np.intp)
        effort = np.minimum(here.costs[numbers], 1e4) + self._OVERHEAD
        scores = self._promise(landmarks) / effort * (numbers >= 0)
        if others := graph.numbers(claimed):
            apart = csgraph.dijkstra(
                graph.weights, indices=others, min_only=True, limit=self._CROWDING_DISTANCE
            )
            scores *= np.minimum(0.2 + apart[numbers] / self._CROWDING_DISTANCE, 1)
        return self.visit(landmarks[int(scores.argmax())])

    def visit(self, landmark: Landmark) -> Task:
        return Task(TaskKind.VISIT, landmark, self._SURVEY_TICKS)

    def exhausted(self, saturated: bool) -> bool:
        passed = self._site.passed
        return saturated and all(one in passed or self._tries[one] for one in self._site.complex.landmarks)

    def _promise(self, landmarks: list[Landmark]) -> NDArray[np.float64]:
        site = self._site
        totals = np.array(
            [list(site.complex.landmarks.values()), list(map(site.finds.get, landmarks, repeat(0)))], float
        )
        if landmarks[: len(self._order)] != self._order:  # one was forgotten
            self._recent = self._totals = np.zeros((2, 0))
        self._order = landmarks
        grown = ((0, 0), (0, len(landmarks) - self._totals.shape[1]))
        since = totals - np.pad(self._totals, grown)
        self._recent = np.pad(self._recent, grown) * np.exp(-since[0] / self._YIELD_WINDOW) + since
        self._totals = totals
        observations, triangles = self._recent
        expected = (triangles + self._PRIOR_YIELD * self._PRIOR_WEIGHT) / (observations + self._PRIOR_WEIGHT)
        tries = np.array(self._tries.at_each(landmarks))
        unpassed = ~np.fromiter(map(site.passed.__contains__, landmarks), bool) & (tries == 0)
        worth = expected + self._RARITY_BONUS / (totals[0] + 5) + self._UNPASSED_BONUS * unpassed
        return np.asarray(worth * self._REVISIT_FACTOR**tries)
