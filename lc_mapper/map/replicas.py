"""A copy of the map in a worker process, which follows the changes and so never reads the file."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeVar

from lc_mapper.map.changes import Changes, apply, whole
from lc_mapper.map.site_map import Evidence, SiteMap

T = TypeVar("T")

_copy = SiteMap()  # in the worker


class Update(NamedTuple):
    """Changes for a worker's copy. With `afresh`, they are the whole map."""

    changes: Changes
    afresh: bool


class ReplicaFeed:
    """Collects, in the server, the changes that a worker's copy lacks. `places_only` omits the complex."""

    def __init__(self, site: SiteMap, places_only: bool = False) -> None:
        self._site, self._places_only = site, places_only
        self._pending: Changes | None = None  # None while the worker needs the whole map
        self._edits = site.places.edits

    def reset(self) -> None:
        self._pending = None

    def follow(self, changes: Changes) -> None:
        places = self._site.places
        if self._pending is None:
            return
        self._pending.add(self._wanted(changes))
        # Keyframes come and go for ever, so a worker that is never used must not be owed them all.
        if places.edits != self._edits or len(self._pending.keyframes) > 2 * len(places.keyframes):
            self.reset()

    def take(self) -> Update:
        """Return what the worker lacks. `follow` must have been given all changes up to now."""
        pending, self._pending, self._edits = self._pending, Changes(), self._site.places.edits
        return Update(self._wanted(whole(self._site)), True) if pending is None else Update(pending, False)

    def _wanted(self, changes: Changes) -> Changes:
        return replace(changes, jobs={}, evidence=Evidence() if self._places_only else changes.evidence)


def analyse_copy(update: Update, analysis: Callable[[SiteMap], T]) -> T:
    """Update the worker's copy of the map, and run an analysis on it. Runs in the worker."""
    global _copy
    _copy = SiteMap() if update.afresh else _copy
    apply(_copy, update.changes)
    return analysis(_copy)
