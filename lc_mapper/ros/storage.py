"""Saving the map on a thread of its own, so that no order or answer waits for the disk."""

import math
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path
from typing import NamedTuple

from rclpy.task import Future as RosFuture

from lc_core.clocks import uptime
from lc_core.errors import InputError
from lc_core.ros.node import BaseNode
from lc_mapper.fleet.dispatcher import Dispatcher, Receipt
from lc_mapper.fleet.manager import SAVE_PERIOD
from lc_mapper.map.changes import Changes
from lc_mapper.map.file.backups import BackupSettings, RegularBackups
from lc_mapper.map.file.store import MapStore
from lc_mapper.map.replicas import ReplicaFeed
from lc_mapper.ros.completions import Completions
from lc_navigation.protocol import Code, RequestError

# Seconds that an edit waits for the disk; long, since its answer promises that the change is saved.
EDIT_PATIENCE = 10.0
# Seconds that a save may take before /diagnostics warns; by then robots start to resend their reports.
_SLOW_SAVE = 3.0
_LAST_WAIT = 4.0  # seconds for the disk at exit; `ros2 launch` sends its next signal after 5
# The likely causes of a late save, for messages.
_DELAYED = "the disk is slow, or another program has locked the map"


class _Save(NamedTuple):
    work: Future[dict[int, int]]
    receipt: Receipt
    began: float


class _Waiter(NamedTuple):
    answer: RosFuture
    asked: float
    deadline: float


class Storage:
    """One save runs at a time. `tend` is called several times a second, and before each save."""

    def __init__(
        self,
        node: BaseNode,
        store: MapStore,
        dispatcher: Dispatcher,
        completions: Completions,
        tend: Callable[[], None],
        backups: BackupSettings,
    ) -> None:
        self._store, self._dispatcher, self._completions = store, dispatcher, completions
        self._log, self._tend = node.get_logger(), tend
        self._writer = ThreadPoolExecutor(1, "saver")
        self._pending, self._feeds = Changes(), list[ReplicaFeed]()
        self._save: _Save | None = None
        self._waiters: list[_Waiter] = []
        self._closed = False
        self._backups = RegularBackups(store, backups, uptime())
        self.error = self.backup_error = ""  # of the last save, and of the last regular backup
        node.every(SAVE_PERIOD, self._tick)

    @property
    def delay(self) -> str:
        taken = uptime() - self._save.began if self._save else 0.0
        return f"a save has taken {taken:.0f} s: {_DELAYED}" if taken > _SLOW_SAVE else ""

    @property
    def holds_after_restart(self) -> bool:
        """Whether the next server will know that this one could not save."""
        return self._store.failure_is_marked

    def feed(self, places_only: bool = False) -> ReplicaFeed:
        self._feeds.append(ReplicaFeed(self._store.site, places_only))
        return self._feeds[-1]

    def collect(self) -> None:
        """Pass the map's changes to the next save, and to the feeds."""
        changes = self._store.tracker.take()
        self._pending.add(changes)
        for feed in self._feeds:
            feed.follow(changes)

    async def saved(self, patience: float) -> str:
        """Wait so many seconds for all so far to be on the disk. Returns why it is not, or nothing."""
        if self._closed:
            return self.error or ("the server is shutting down" if self._store.tracker.take() else "")
        now = uptime()
        self._waiters.append(waiter := _Waiter(RosFuture(), now, now + patience))
        if not self._save:
            self._begin()
        return str(await waiter.answer)

    async def confirmed(self, message: str) -> str:
        """Return the answer to an edit once that is on the disk, or raise if it cannot be saved."""
        if error := await self.saved(EDIT_PATIENCE):
            raise RequestError(Code.NOT_SAVED, error)
        return message

    async def back_up(self) -> Path:
        await self.confirmed("")
        copying = self._writer.submit(self._store.back_up)
        await self._completions.ended(copying)
        if isinstance(error := copying.exception(), InputError):
            raise RequestError(Code.NOT_SAVED, str(error))
        return copying.result()

    def close(self) -> None:
        """Finish the save under way, and then make a last one."""
        deadline = uptime() + _LAST_WAIT
        for _ in range(2):
            if not self._save:
                self._begin()
            if self._save and wait([self._save.work], max(deadline - uptime(), 0)).done:
                self._finish(self._save)
        if self._save:
            self._save, self.error = None, _DELAYED
            self._store.mark_failure()
        self._writer.submit(self._store.write, self._take()[0])  # a slow disk may still take it
        self._writer.submit(self._store.close)
        self._writer.shutdown(wait=False)
        self._answer(math.inf, self.error)
        self._closed = True

    def _tick(self) -> None:
        now = uptime()
        self._dispatcher.notice_time(now)
        for waiter in [one for one in self._waiters if now > one.deadline]:
            self._waiters.remove(waiter)
            waiter.answer.set_result(f"it is not saved yet, since {_DELAYED}")
        if self._save:
            self._tend()
            self._dispatcher.answer()
        else:
            self._begin()
        if self._backups.take_due(now):
            copying = self._writer.submit(self._backups.make)
            self._completions.after(copying, lambda: self._after_backup(copying.exception()))

    def _after_backup(self, error: BaseException | None) -> None:
        self.backup_error = f"cannot back up the map: {error}" if error else ""
        if error:
            self._backups.retry_soon(uptime())

    def _take(self) -> tuple[Changes, Receipt]:
        self._tend()
        self.collect()
        changes, self._pending, receipt = self._pending, Changes(), self._dispatcher.take_receipt()
        changes.sessions.update(receipt.sessions)
        return changes, receipt

    def _begin(self) -> None:
        changes, receipt = self._take()
        if changes or self.error:
            self._save = save = _Save(self._writer.submit(self._store.write, changes), receipt, uptime())
            self._completions.after(save.work, lambda: self._finish(save))
        else:
            self._dispatcher.acknowledge(receipt)
            self._answer(math.inf, "")

    def _finish(self, save: _Save) -> None:
        if save is not self._save:
            return
        self._save = None
        if error := save.work.exception():
            self.error = f"cannot save, so nothing is acknowledged: {error}"
            self._log.error(self.error, throttle_duration_sec=10)
            self._dispatcher.answer()
        else:
            self.error = ""
            self._dispatcher.acknowledge(save.receipt._replace(sessions=save.work.result()))
        self._answer(save.began, self.error)
        if self._waiters:
            self._begin()

    def _answer(self, asked_by: float, error: str) -> None:
        for waiter in [one for one in self._waiters if one.asked <= asked_by]:
            self._waiters.remove(waiter)
            waiter.answer.set_result(error)
