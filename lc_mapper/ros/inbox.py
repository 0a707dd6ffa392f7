"""A subscription that takes its messages in batches while many arrive."""

import time
from collections.abc import Callable
from typing import Any

from rclpy.callback_groups import MutuallyExclusiveCallbackGroup

from lc_core.ros.node import BaseNode

# Seconds between batches. Waking the executor costs more than a report, and a robot's tick is far longer.
_BATCH_PERIOD = 0.05
# Seconds after which a batch is cut short, so that a backlog does not hold up services.
_LONGEST_BATCH = 0.02


class _Gate(MutuallyExclusiveCallbackGroup):
    """While it is shut, the executor does not wait for the group's entities."""

    shut = False

    def can_execute(self, entity: Any) -> bool:
        return not self.shut and bool(super().can_execute(entity))


class Inbox:
    """Passes each message to `take`, and calls `settle` after each batch. While `busy`, messages wait."""

    def __init__(
        self,
        node: BaseNode,
        kind: Any,
        topic: str,
        depth: int,
        take: Callable[[Any], None],
        settle: Callable[[], None],
    ) -> None:
        self._kind, self._take, self._settle, self._gate = kind, take, settle, _Gate()
        self._subscription = node.create_subscription(
            kind, topic, self._on_message, depth, callback_group=self._gate
        )
        self._timer = node.every(_BATCH_PERIOD, self._take_batch)
        self._timer.cancel()
        self.busy = False

    def _on_message(self, message: Any) -> None:
        self._take(message)
        self._take_batch()

    def _take_batch(self) -> None:
        end, handle, emptied = time.monotonic() + _LONGEST_BATCH, self._subscription.handle, False
        while not emptied and time.monotonic() < end:
            with handle:
                taken = handle.take_message(self._kind, False)
            if taken:
                self._take(taken[0])
            emptied = not taken
        self._settle()
        self._gate.shut = self.busy and emptied
        if self._gate.shut:
            self._timer.reset()
        else:
            self._timer.cancel()
