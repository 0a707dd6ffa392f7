"""The landmark complex: landmarks heard together span a simplex."""

from collections import Counter
from collections.abc import Iterable
from itertools import combinations

from lc_core.errors import InputError
from lc_core.landmarks import Landmark
from lc_navigation.protocol import View
from lc_sensing.percept import LARGEST_VIEW

Edge = tuple[Landmark, Landmark]
Triangle = tuple[Landmark, Landmark, Landmark]

# Landmarks in a view up to which all its triangles are listed; their number grows with the cube.
_ALL_TRIANGLES_UP_TO = 24


class LandmarkComplex:
    """The distinct views, and their vertices, edges and triangles (Algorithm 2).

    Routes and holes need no higher faces. Of a view with more than 24 landmarks, only the
    triangles at its first landmark are listed: they fill the same cycles as all of them would.

    >>> complex_ = LandmarkComplex([(1, 2, 3), (3, 4)])
    >>> len(complex_.landmarks), len(complex_.edges), len(complex_.triangles)
    (4, 4, 1)
    """

    def __init__(self, views: Iterable[Iterable[Landmark]] = ()) -> None:
        self.observations = 0
        # Each counts observations, and keeps the order of first appearance.
        self.views: Counter[View] = Counter()
        self.landmarks: Counter[Landmark] = Counter()
        self.edges: Counter[Edge] = Counter()
        self.triangles: set[Triangle] = set()
        for view in views:
            self.observe(view)

    @property
    def size(self) -> tuple[int, int, int]:
        """The numbers of landmarks, edges and triangles."""
        return len(self.landmarks), len(self.edges), len(self.triangles)

    def observe(self, landmarks: Iterable[Landmark], times: int = 1) -> View:
        """Add a view, which may be empty. Returns it in canonical order."""
        view = tuple(landmarks)
        if view not in self.views:  # most views are repeats, and so in order already
            view = tuple(sorted(set(view)))
        if len(view) > LARGEST_VIEW:
            raise InputError(f"{len(view)} landmarks are heard at once; the limit is {LARGEST_VIEW}")
        self.observations += times
        if view not in self.views:
            self._add_triangles(view)
        self.views[view] += times
        if times == 1:
            self.landmarks.update(view)
            self.edges.update(combinations(view, 2))
        else:
            self.landmarks.update(dict.fromkeys(view, times))
            self.edges.update(dict.fromkeys(combinations(view, 2), times))
        return view

    def remove(self, landmark: Landmark, heir: Landmark = 0) -> None:
        """Take a landmark out of every view, and put any heir in its place."""
        for view in [view for view in self.views if landmark in view]:
            rest, times = tuple(one for one in view if one != landmark), self.views.pop(view)
            for other in rest:
                del self.edges[min(landmark, other), max(landmark, other)]
            if heir and heir not in rest:
                self.landmarks[heir] += times
                self.edges.update({(min(heir, other), max(heir, other)): times for other in rest})
                rest = tuple(sorted((*rest, heir)))
            self.views[rest] += times
            self._add_triangles(rest)
        self.triangles.difference_update([one for one in self.triangles if landmark in one])
        del self.landmarks[landmark]

    def maximal_simplices(self) -> list[View]:
        """The views that no other view contains. They determine the complex."""
        kept: list[View] = []
        containing: dict[Landmark, set[int]] = {landmark: set() for landmark in self.landmarks}
        for view in sorted(self.views, key=len, reverse=True):
            if view and not set.intersection(*(containing[landmark] for landmark in view)):
                for landmark in view:
                    containing[landmark].add(len(kept))
                kept.append(view)
        return sorted(kept)

    def _add_triangles(self, view: View) -> None:
        if len(view) <= _ALL_TRIANGLES_UP_TO:
            self.triangles.update(combinations(view, 3))
        else:
            self.triangles.update((view[0], *edge) for edge in combinations(view[1:], 2))
