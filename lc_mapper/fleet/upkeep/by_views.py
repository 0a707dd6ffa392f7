"""Judging beacons by views, for hearing that walls stop: a place always gives the same view."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations

from lc_core.landmarks import Landmark, edge_between
from lc_mapper.fleet.upkeep.ailments import MOVED, SILENT
from lc_mapper.routes import Planner
from lc_navigation.protocol import View

# Observations of a landmark after which a new neighbour is a surprise; before, its neighbours are still being
# found.
_WELL_KNOWN = 30
_USUAL = 5  # observations from which a view counts as usual, and not a sliver at the rim of two ranges
_NEIGHBOURS = 40  # closest landmarks that are tried as the one that a new view lacks, which bounds the work
_MISSES = 40  # observations that must lack a beacon before it is silent; a passer-by may hide it for a few
_PLACES = 2  # distinct views that must lack it, since from one place something may just stand in the way
# Observations of a beacon among only strangers before it counts as moved; a few may be a glimpse through a
# door.
_INTRUSIONS = 20
# Surprising views and pairs kept before all are forgotten; with more, the map was not finished.
_MOST_REMEMBERED = 20_000


class ViewWatch:
    """Finds silent and moved beacons from views that differ from those in the map."""

    def __init__(self, planner: Planner) -> None:
        self._planner, self._complex = planner, planner.site.complex
        self._lacking: dict[View, list[Landmark]] = {}
        self._strangers: set[tuple[Landmark, Landmark]] = set()  # pairs that were never heard together before
        self._misses = defaultdict[Landmark, Counter[View]](Counter)
        self._intruders: dict[View, Landmark] = {}
        self._intrusions: Counter[Landmark] = Counter()
        self._strays: set[Landmark] = set()  # heard only with strangers since they were first missed

    def forget(self, landmark: Landmark) -> None:
        self._misses.pop(landmark, None)
        self._strays.discard(landmark)
        del self._intrusions[landmark]
        self._intruders = {view: one for view, one in self._intruders.items() if one != landmark}
        self._strangers = {pair for pair in self._strangers if landmark not in pair}
        for lacking in self._lacking.values():
            lacking[:] = [one for one in lacking if one != landmark]

    def judge(self, view: View, steady: bool, times: int) -> Iterator[tuple[Landmark, str]]:
        """Take an observation before the map does, and give the verdicts that it completes.

        Only a `steady` detector's view shows that a beacon is missing.
        """
        site = self._planner.site
        trusted = [one for one in view if one not in site.ailments]
        if view and view not in self._complex.views:
            self._note_surprise(view)
        if steady and (intruder := self._intruders.get(view)):
            self._intrusions[intruder] += times
            if self._intrusions[intruder] >= _INTRUSIONS:
                yield intruder, MOVED
        for landmark in self._misses.keys() & view:
            if any(edge_between(landmark, other) in self._strangers for other in trusted):
                self._strays.add(landmark)
                if self._gone(landmark):
                    yield landmark, MOVED
            elif site.ailments.get(landmark) != MOVED:
                del self._misses[landmark]
                self._strays.discard(landmark)
        lacking = self._lacking.get(view, []) if steady and len(trusted) == len(view) else []
        for landmark in [one for one in lacking if one in site.ailments] or lacking:
            self._misses[landmark][view] += times
            if self._gone(landmark) and site.ailments.get(landmark) != MOVED:
                yield landmark, MOVED if landmark in self._strays else SILENT

    def _gone(self, landmark: Landmark) -> bool:
        return len(misses := self._misses[landmark]) >= _PLACES and misses.total() >= _MISSES

    def _note_surprise(self, view: View) -> None:
        complex_, graph = self._complex, self._planner.graph()
        if len(self._lacking) + len(self._strangers) + len(self._intruders) > _MOST_REMEMBERED:
            self._lacking, self._strangers, self._intruders = {}, set(), {}
        known = [one for one in view if complex_.landmarks[one] >= _WELL_KNOWN and one in graph.index]
        self._strangers.update(pair for pair in combinations(known, 2) if pair not in complex_.edges)
        if not self._strangers.isdisjoint(combinations(known, 2)):
            self._note_intruder(view)  # which spoils the view as evidence of what is missing
            return
        others = set(graph.closest(known[0], _NEIGHBOURS)).difference(view) if known else ()
        if lacking := [one for one in others if complex_.views[tuple(sorted((*view, one)))] >= _USUAL]:
            self._lacking[view] = lacking

    def _note_intruder(self, view: View) -> None:
        """Note a landmark that is new to all the others of a view, if those show a known place."""
        for landmark in view if len(view) > 2 else ():
            rest = tuple(one for one in view if one != landmark)
            pairs = (edge_between(landmark, one) for one in rest)
            if self._complex.views[rest] >= _USUAL and self._strangers.issuperset(pairs):
                self._intruders[view] = landmark
