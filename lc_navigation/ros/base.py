"""The robot's base: where velocities go, and where contact comes from."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy

from lc_navigation.contact.readers import Feeling, together
from lc_navigation.contact.sources import MESSAGE_TYPES, RANGING, STALL, ContactSettings
from lc_navigation.contact.watch import SourceWatch
from lc_navigation.motion.tracker import MotionTracker
from lc_navigation.protocol import Code, Outcome
from lc_navigation.ros.events import SWITCH_QUEUE, EventSubscription
from lc_navigation.ros.vendors import vendor_type
from lc_navigation.ros.wheels import Wheels, WheelSettings
from lc_sensing.commands import MotionTopics

_NO_MOTION_SENSOR = Outcome(
    Code.NO_CONTACT_SOURCE, "cannot drive by stalls, since neither odometry nor a gyro is in use"
)


@dataclass(frozen=True)
class BaseSettings(ContactSettings, WheelSettings, MotionTopics):
    """The messages that the base speaks."""


class ContactSources:
    """The contact sources. `speed` is the robot's top speed, and `feel` is called with each reading."""

    def __init__(
        self,
        node: Node,
        settings: BaseSettings,
        speed: float,
        now: Callable[[], float],
        feel: Callable[[Feeling], None],
        motion: MotionTracker | None = None,
    ) -> None:
        self._node, self._now, self._feel = node, now, feel
        self._stalls = motion if settings.by_stalls else None
        self._events: dict[str, EventSubscription] = {}
        self._failing: SourceWatch | None = None  # the one that `fault` last named
        settings.check_speed(speed)
        self.watches: list[tuple[str, SourceWatch]] = []  # each with its topic's full name
        for source in settings.sources():
            watch = SourceWatch(source, settings, speed)
            kind = vendor_type(MESSAGE_TYPES[source.kind], f"contact {source.kind}")
            topic, take = settings.base_topic(source.topic), partial(self._take, watch)
            if watch.steady:  # its next message comes sooner than a lost one would be sent again
                depth = 1 if source.kind in RANGING else SWITCH_QUEUE
                qos = QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)
                topic = node.create_subscription(kind, topic, take, qos).topic_name
            else:
                events = EventSubscription(node, kind, topic, take)
                self._events[topic := events.topic_name] = events
            self.watches.append((topic, watch))

    def diagnostics(self) -> dict[str, str]:
        """Its values on /diagnostics. Lists have spaces between their items."""
        fault, watches = self.fault(), dict(self.watches)
        kinds = [watch.source.kind for _, watch in self.watches] + ([STALL] if self._stalls else [])
        return {
            "contact": self._describe(),
            "contact kinds": " ".join(kinds),
            "contact topics": " ".join(watches),
            "contact on change": " ".join(topic for topic, one in watches.items() if one.could_be_steadier),
            "contact fault": fault.message if fault else "",
            "contact publisher": self._failing.publisher_fault if self._failing else "",
        }

    @property
    def feeling(self) -> Feeling:
        return together(watch.feeling for _, watch in self.watches)

    def check(self, settings: BaseSettings, speed: float) -> None:
        settings.check_speed(speed)
        for _, watch in self.watches:
            watch.check(settings, speed)

    def follow_speed(self, speed: float) -> None:
        for _, watch in self.watches:
            watch.follow_speed(speed)

    def fault(self) -> Outcome | None:
        """Every source must be live, since each may be the only one to feel something."""
        self._failing = None
        for topic, watch in self.watches:
            if cause := watch.fault(self._now(), partial(self._published, topic)):
                self._failing = watch
                return Outcome(Code.NO_CONTACT_SOURCE, f"cannot drive without contact from {topic}: {cause}")
        return _NO_MOTION_SENSOR if self._stalls and not self._stalls.source else None

    def _describe(self) -> str:
        """Each source, and how it publishes."""
        lossy = {topic: ", best effort" for topic, one in self._events.items() if not one.reliable}
        words = [
            f"{topic} ({one.describe()}{'' if one.steady else lossy.get(topic, '')})"
            for topic, one in self.watches
        ]
        if self._stalls:
            words.append(f"stalls (by {self._stalls.source.words})")
        return "; ".join(words) or "none"

    def _published(self, topic: str) -> set[str]:
        return {one.topic_type for one in self._node.get_publishers_info_by_topic(topic)}

    def _take(self, watch: SourceWatch, message: Any) -> None:
        watch.take(message, self._now())
        self._feel(self.feeling)


def shared_base(wheels: Wheels) -> Outcome | None:
    """Two robots whose drivers are both in the root namespace would each get the other's velocities."""
    if not (rivals := wheels.rivals()):
        return None
    return Outcome(
        Code.BASE_SHARED,
        f"the controller in {rivals[0]} also publishes on {wheels.topic}; give each base a namespace",
    )
