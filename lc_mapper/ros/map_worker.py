"""Slow work on the map, done in another process so that the server keeps answering."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from lc_mapper.map.replicas import analyse_copy
from lc_mapper.map.site_map import SiteMap
from lc_mapper.map.worker_process import WorkerProcess
from lc_mapper.ros.completions import Completions
from lc_mapper.ros.storage import Storage

T = TypeVar("T")


class MapWorker:
    """The worker keeps a copy of the map, and gets the changes with each job. A dead one is replaced."""

    def __init__(self, storage: Storage, completions: Completions, places_only: bool = False) -> None:
        self._storage, self._completions, self._feed = storage, completions, storage.feed(places_only)
        self._process: WorkerProcess | None = None  # until it is needed
        self._closed = False

    def submit(self, analysis: Callable[[SiteMap], T]) -> Future[T]:
        if self._closed:
            (refused := Future[T]()).set_exception(ChildProcessError("the server is shutting down"))
            return refused
        self._storage.collect()
        if self._process and self._process.dead:
            self._process.close()
            self._process = None
            self._feed.reset()
        self._process = self._process or WorkerProcess()
        return self._process.submit(analyse_copy, self._feed.take(), analysis)

    async def result(self, analysis: Callable[[SiteMap], T]) -> T:
        await self._completions.ended(future := self.submit(analysis))
        return future.result()

    def close(self) -> None:
        self._closed = True
        if self._process:
            self._process.close()
