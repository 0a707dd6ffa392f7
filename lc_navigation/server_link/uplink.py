"""A robot's half of the protocol: what to send when, and what to make of each reply."""

import math
import secrets
from collections.abc import Callable
from dataclasses import dataclass

from lc_core.settings import Settings, setting
from lc_navigation.protocol import Code, Envelope, Outcome, Reply, Report
from lc_navigation.safety.driver import Driver
from lc_navigation.server_link.outbox import Outbox

# Most seconds between reports; a little more than a batch takes to fill, so it seldom adds one.
_HEARTBEAT = 2.0
# Seconds with no acknowledgement before batches are resent; several saves and a slow network fit in it.
_RESEND_AFTER = 3.0


@dataclass(frozen=True)
class UplinkSettings(Settings):
    """How a robot deals with the server."""

    live = True

    server: str = setting("/", "the complex server's namespace", fixed=True)
    server_timeout: float = setting(
        8.0, "seconds of silence after which the server counts as gone", (0.5, 3600)
    )
    without_server: str = setting(
        "stop",
        "what the robot does with the server's task once the server is gone",
        choices=("stop", "finish"),
    )
    batch_ticks: int = setting(
        4, "the number of ticks whose observations are sent to the server in one report", (1, 100)
    )
    queue_size: int = setting(
        20_000,
        "the most reports to keep until the server acknowledges them; beyond that, the oldest are dropped",
        (1, 10**6),
        fixed=True,
    )


def new_session() -> int:
    """The number by which the server tells this run of a robot from any other."""
    return secrets.randbits(63)


def new_first_stop() -> int:
    """A number for a run's first stop, so that an order which names a stop of another run is refused."""
    return 1 + secrets.randbits(62)


def server_silent(seconds: float) -> Outcome:
    return Outcome(Code.SERVER_SILENT, f"the server has not answered for {seconds:g} s")


class Uplink:
    """Sends reports and acts on replies.

    `now` is always a steady time in seconds, since a network is no faster in a fast simulation. A reply
    counts as being as old as the report that it answers, so one that was held up starts nothing.
    """

    def __init__(
        self,
        driver: Driver,
        settings: UplinkSettings,
        name: str,
        session: int,
        send: Callable[[Envelope, Report], None],
    ) -> None:
        self._driver, self._pilot, self._settings = driver, driver.pilot, settings
        self._name, self._session, self._transmit = name, session, send
        self._pilot.robot.name = name
        self.outbox = Outbox(settings.queue_size)
        self.latest = Reply(session)
        self._answered_at = self._sent_at = self._acknowledged_at = -math.inf
        self._batched_tick = 0
        self._state: object = None

    def connected(self, now: float) -> bool:
        return now - self._answered_at < self._settings.server_timeout

    @property
    def stop_undelivered(self) -> bool:
        """Whether the robot's last stop would be forgotten if the controller ended now."""
        return self._pilot.last_stop not in (0, self.latest.stop_saved)

    def exchange(self, now: float) -> None:
        """Send what is due. Called after each step of the driver, and after each stop."""
        pilot, ticks = self._pilot, self._pilot.ticks
        # The server must hear at once that an order has ended, but not that one was taken.
        state = (
            pilot.order_state[1] and pilot.order_state,
            self._driver.ready,
            pilot.last_stop,
            pilot.by_hand,
            self._driver.button.presses,
        )
        urgent = state != self._state and not pilot.under_orders
        self._state = state
        if urgent or ticks - self._batched_tick >= self._settings.batch_ticks:
            self._batched_tick = ticks
            self.flush(now, always=urgent)

    def flush(self, now: float, always: bool = True) -> None:
        """Make a batch of the pilot's news, and send it."""
        if not self.outbox:
            self._acknowledged_at = now
        self.outbox.add(self._pilot.take_report())
        self._send(now, always)

    def receive(self, reply: Reply, now: float) -> bool:
        """Act on a reply. Returns False if it is for another controller, or out of date."""
        asked_at = reply.echo / 1000 if reply.serial else now
        overtaken = reply.serial and (reply.echo, reply.serial) <= (self.latest.echo, self.latest.serial)
        if reply.session != self._session or overtaken:
            return False
        self.latest, self._answered_at = reply, asked_at
        self._driver.hold("the fleet", reply.hold)
        if reply.barriers is not None and reply.barriers.version != self._pilot.map.barriers.version:
            self._pilot.map.barriers = reply.barriers
        self._pilot.map.obstacles = reply.atlas, reply.obstacles
        if reply.dynamics:
            self._driver.motion.recall(*reply.dynamics)
        if not reply.order:  # the server has taken the last outcome
            self._pilot.drop_bearings()
        if self.outbox.acknowledge(reply.acknowledged):
            self._acknowledged_at = now
            self._send(now, always=False)
        if reply.order and self.connected(now):
            order = reply.order if reply.serial else reply.order._replace(stop=self._pilot.last_stop)
            self._pilot.obey(order)
        elif self._pilot.under_orders and (
            not reply.order or reply.order.number != self._pilot.order_state[0]
        ):
            self._pilot.stop(Outcome(Code.SERVER_SILENT, "the server no longer has this task"))
        return True

    def watch(self, now: float) -> None:
        """Repeat what is unanswered, and notice a server that is gone. Called a few times a second."""
        settings, connected = self._settings, self.connected(now)
        if connected and self.outbox and now - self._acknowledged_at > _RESEND_AFTER:
            self._acknowledged_at = now
            self.outbox.rewind()
            self._send(now, always=False)
        if now - self._sent_at > min(
            _HEARTBEAT if connected else _HEARTBEAT / 4, settings.server_timeout / 4
        ):
            self._send(now, always=True)
        if self._pilot.under_orders and not connected and settings.without_server == "stop":
            self._pilot.stop(server_silent(settings.server_timeout))

    def _send(self, now: float, always: bool) -> None:
        """Send each unsent batch with the robot's state. With `always`, send the state even with no batch."""
        batches = self.outbox.take_unsent()
        if always and not batches:
            batches = [(0, Report(()))]
        for batch, news in batches:
            sender = Envelope(self._name, self._session, batch, self.outbox.oldest, int(now * 1000))
            self._transmit(sender, self._driver.vouched(self._pilot.report(**news.news)))
            self._sent_at = now


Liaison = Uplink  # its released name
