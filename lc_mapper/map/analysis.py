"""Slow work on a map, which a server may have done in the background."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Protocol, TypeVar

from lc_mapper.map.site_map import SiteMap

T = TypeVar("T")


class Analyse(Protocol):
    """Runs a function on the map, or on a copy of it."""

    def __call__(self, analysis: Callable[[SiteMap], T]) -> Future[T]: ...


def analyse_now(site: SiteMap, analysis: Callable[[SiteMap], T]) -> Future[T]:
    future = Future[T]()
    future.set_result(analysis(site))
    return future
