"""Slow work on the map, done in another process so that the server keeps answering."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import TypeVar

from rclpy.node import Node
from rclpy.task import Future as RosFuture

from lc_mapper.map_file import read_map
from lc_mapper.site_map import SiteMap

T = TypeVar("T")


class Analyst:
    """The worker reads the saved map, so nothing large has to be copied on the server's thread."""

    def __init__(self, node: Node, path: Path, save: Callable[[], object]) -> None:
        self._path, self._save = path, save
        self._pool = _new_pool()
        self._awaited: list[tuple[Future[object], RosFuture]] = []
        self._wake = node.create_guard_condition(self._hand_over)

    def submit(self, analysis: Callable[[SiteMap], T]) -> Future[T]:
        self._save()
        try:
            return self._pool.submit(_run, self._path, analysis)
        except BrokenProcessPool:
            self._pool = _new_pool()
            return self._pool.submit(_run, self._path, analysis)

    async def result(self, analysis: Callable[[SiteMap], T]) -> T:
        future, ready = self.submit(analysis), RosFuture()
        self._awaited.append((future, ready))  # type: ignore[arg-type]
        future.add_done_callback(lambda _: self._wake.trigger())
        await ready
        return future.result()

    def close(self) -> None:
        """Ends the workers of every analyst, since the server is about to exit."""
        self._pool.shutdown(wait=False, cancel_futures=True)
        for worker in multiprocessing.active_children():
            worker.terminate()

    def _hand_over(self) -> None:
        for entry in [entry for entry in self._awaited if entry[0].done()]:
            self._awaited.remove(entry)
            entry[1].set_result(None)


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


def _run(path: Path, analysis: Callable[[SiteMap], T]) -> T:
    return analysis(read_map(path))
