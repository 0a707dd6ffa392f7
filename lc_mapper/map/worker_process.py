"""A process that runs calls in turn, and that may be killed at any moment."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

T = TypeVar("T")

# New objects between two looks for garbage. At Python's own 700, looking takes a third of a drawing's time.
_COLLECT_AFTER = 100_000


class WorkerProcess:
    """Once it is dead, every call fails with ChildProcessError.

    `ProcessPoolExecutor` would wait for ever on a worker that dies halfway through sending its result.
    """

    def __init__(self) -> None:
        # A fork would inherit DDS's threads and the map's lock.
        context = multiprocessing.get_context("spawn")
        self._pipe, its_end = context.Pipe()
        self._process = context.Process(target=_serve, args=[its_end], daemon=True)
        self._process.start()
        its_end.close()  # so that its death ends our reading
        self._calls, self._broken = ThreadPoolExecutor(1, "worker"), False

    @property
    def dead(self) -> bool:
        return self._broken or not self._process.is_alive()

    def submit(self, function: Callable[..., T], *arguments: object) -> Future[T]:
        return self._calls.submit(self._call, function, arguments)

    def close(self) -> None:
        self._process.kill()
        self._calls.shutdown(wait=False)

    def _call(self, function: Callable[..., Any], arguments: tuple[object, ...]) -> Any:
        try:
            self._pipe.send((function, arguments))
            result, error = self._pipe.recv()
        except (EOFError, OSError):
            self._broken = True
            raise ChildProcessError("its process was killed, perhaps for lack of memory") from None
        if error:
            raise error
        return result


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.nice(10)
    gc.set_threshold(_COLLECT_AFTER)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, BrokenPipeError):
        while True:
            function, arguments = pipe.recv()
            try:
                pipe.send((function(*arguments), None))
            except Exception as error:
                pipe.send((None, error))


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
