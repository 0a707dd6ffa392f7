"""The agenda for radio with levels."""

from collections import Counter
from collections.abc import Collection

import numpy as np
from scipy.spatial import cKDTree

from lc_core.landmarks import Landmark
from lc_mapper.charting.chart import shortfalls
from lc_mapper.map.site_map import SiteMap
from lc_mapper.missions.policies.agendas.interface import Agenda, Standpoint
from lc_navigation.places.atlas import CELL, NEED_STEPS, Atlas
from lc_navigation.protocol import Task, TaskKind

_SURVEY_TICKS = 90  # ticks of one survey: about 4 m along a wall, after which a new choice of place pays more
# Square metres of need (floor that wants more driving) that one survey is expected to meet; keeps robots from
# all going to one place between charts.
_SURVEY_WORTH = 1.5
# Square metres of need around a landmark that are not worth a trip; a little is always left.
_NEGLIGIBLE = 2.8
# Square metres of floor, and of need, assumed for a landmark whose room has not been found, so that robots
# look for its door.
_UNFOUND_ROOM_AREA = 4.0
_FAILED_TRIES = 3  # surveys that one counts as if it did not get there
_PATIENT_TRIES = 3.0  # after which a landmark is worth half as much
_TRIES = 9  # surveys around one landmark; need that is left after so many cannot be met
# A survey's own cost, in the graph's units; without it, the nearest landmark would always win.
_OVERHEAD = 12.0
# dB by which a beacon at its spot may be fainter than the others at theirs; beyond that robots may not have
# been close to it, and at twice that surely not.
_FAINT = 6.0


class RadioPlacesAgenda(Agenda):
    """Send robots where the atlas has unknown edges, few visits, or visits that fit badly."""

    closes_holes = False  # every place gets several visits anyway
    while_waiting = Task(TaskKind.LEARN_PLACES, amount=_SURVEY_TICKS)

    def __init__(self, site: SiteMap) -> None:
        super().__init__(site)
        self._atlas: Atlas | None = None
        self._needs: dict[Landmark, float] = {}
        self._since: Counter[Landmark] = Counter()  # surveys that the atlas has not seen
        self._done_since: Counter[Landmark] = Counter()  # those of them that have ended well

    def choose(self, here: Standpoint, claimed: Collection[Landmark]) -> Task | None:
        self._refresh()
        farthest = here.costs[np.isfinite(here.costs)].max()

        def worth(landmark: Landmark) -> float:
            number, need = here.graph.index.get(landmark), self._needs[landmark]
            effort = _OVERHEAD + (farthest / 2 if number is None else min(here.costs[number], 2 * farthest))
            left = _left(need, self._since[landmark])
            return float(
                left
                / effort
                / (1 + self._tries[landmark] / _PATIENT_TRIES)
                * (0.3 if landmark in claimed else 1)
            )

        if not (goal := max(self._wanting(), key=worth, default=0)):
            return None
        self._since[goal] += 1
        return self.visit(goal)

    def visit(self, landmark: Landmark) -> Task:
        return Task(TaskKind.LEARN_PLACES, landmark, _SURVEY_TICKS)

    def done(self, task: Task, succeeded: bool) -> None:
        """Floor that a robot could not get to is mostly a gap in a wall that the chart has not closed."""
        for _ in range(1 if succeeded else _FAILED_TRIES):
            super().done(task, succeeded)
        self._done_since[task.landmark] += succeeded

    def exhausted(self, saturated: bool) -> bool:
        self._refresh()
        return self._atlas is not None and not self._wanting()

    def _wanting(self) -> list[Landmark]:
        return [
            one
            for one, need in self._needs.items()
            if _left(need, self._done_since[one]) > _NEGLIGIBLE and self._tries.fewer_than(_TRIES, one)
        ]

    def _refresh(self) -> None:
        atlas = self._site.places.atlas
        if atlas is self._atlas or atlas is None or not atlas.index:
            return
        self._atlas, self._since, self._done_since = atlas, Counter(), Counter()
        rows, columns = np.nonzero(atlas.need)
        owners = cKDTree(np.column_stack([atlas.spots.imag, atlas.spots.real]) / CELL).query(
            np.c_[rows, columns]
        )[1]
        needs = np.bincount(owners, atlas.need[rows, columns] / NEED_STEPS * CELL**2, len(atlas.spots))
        unfound = np.maximum(~atlas.reached, np.clip(shortfalls(atlas) / _FAINT - 1, 0, 1))
        mapped = self._site.complex.landmarks
        self._needs = dict(
            zip(atlas.landmarks.tolist(), (needs + _UNFOUND_ROOM_AREA * unfound).tolist(), strict=True)
        )
        # A map from before places were learnt knows landmarks that the atlas has yet to hear of.
        self._needs |= {one: _UNFOUND_ROOM_AREA for one in mapped if atlas.partial and one not in atlas.index}


def _left(need: float, surveys: int) -> float:
    """The need that so many surveys are expected to leave."""
    return float(need * (need / (need + _SURVEY_WORTH)) ** surveys)
