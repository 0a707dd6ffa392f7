"""Slow work on the map, done in another process so that the server keeps answering."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from lc_mapper.map.replicas import analyse_copy
from lc_mapper.map.site_map import SiteMap
from lc_mapper.ros.completions import Completions
from lc_mapper.ros.storage import Storage

T = TypeVar("T")


class MapWorker:
    """The worker keeps a copy of the map, and gets the changes with each job."""

    def __init__(self, storage: Storage, completions: Completions, places_only: bool = False) -> None:
        self._storage, self._completions, self._feed = storage, completions, storage.feed(places_only)
        self._pool = _new_pool()

    def submit(self, analysis: Callable[[SiteMap], T]) -> Future[T]:
        self._storage.collect()
        try:
            return self._pool.submit(analyse_copy, self._feed.take(), analysis)
        except BrokenProcessPool:
            self._pool = _new_pool()
            self._feed.reset()
            return self._pool.submit(analyse_copy, self._feed.take(), analysis)

    async def result(self, analysis: Callable[[SiteMap], T]) -> T:
        await self._completions.ended(future := self.submit(analysis))
        return future.result()

    def close(self) -> None:
        """Ends the processes of every map worker, since the server is about to exit."""
        self._pool.shutdown(wait=False, cancel_futures=True)
        for worker in multiprocessing.active_children():
            worker.terminate()


def _new_pool() -> ProcessPoolExecutor:
    # A fork would inherit the threads of DDS, and the lock on the map.
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _start_worker)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.nice(10)
    threading.Thread(target=_exit_with_server, daemon=True).start()


def _exit_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)
