"""The server's replies to a robot, to and from messages."""

import math
from collections.abc import Sequence

from landmark_complex_msgs import msg

from lc_core.landmarks import LARGEST_LANDMARK
from lc_navigation.protocol import MOST_OBSTACLES, Obstacle, Order, Reply, Task, TaskKind
from lc_navigation.protocol.ros import local_maps
from lc_navigation.protocol.ros.dynamics import dynamics_from, dynamics_messages

# The fields of a reply that are copied to and from its message unchanged.
_PLAIN_REPLY = [name for name in Reply._fields if name not in ("order", "barriers", "obstacles", "dynamics")]


def order_message(reply: Reply) -> msg.Order:
    number, task, stop = reply.order or Order(0, Task(TaskKind.STOP))
    return msg.Order(
        task=number,
        kind=int(task.kind),
        landmark=task.landmark,
        amount=task.amount,
        tolerance=float(task.tolerance),
        spot=[local_maps.local_map_message(task.spot)] if task.spot else [],
        stop=stop,
        barriers=[] if reply.barriers is None else [local_maps.barriers_message(reply.barriers)],
        obstacles=[
            float(part) for place, weight in reply.obstacles for part in (place.real, place.imag, weight)
        ],
        dynamics=dynamics_messages(reply.dynamics),
        **{name: getattr(reply, name) for name in _PLAIN_REPLY},
    )


def reply_from(message: msg.Order) -> Reply:
    """An order that this release cannot read counts as one to stop."""
    task, spot = Task(TaskKind.STOP), next(map(local_maps.local_map_from_message, message.spot), None)
    readable = message.kind <= max(TaskKind) and message.landmark <= LARGEST_LANDMARK
    if readable and message.tolerance >= 0 and (spot is None or spot.sound):
        task = Task(TaskKind(message.kind), message.landmark, message.amount, message.tolerance, spot)
    return Reply(
        order=Order(message.task, task, message.stop) if message.task else None,
        barriers=next(map(local_maps.barriers_from, message.barriers), None),
        obstacles=_obstacles_from(message.obstacles[: 3 * MOST_OBSTACLES]),
        dynamics=dynamics_from(message.dynamics),
        **{name: getattr(message, name) for name in _PLAIN_REPLY},
    )


def _obstacles_from(numbers: Sequence[float]) -> tuple[Obstacle, ...]:
    rows = zip(numbers[::3], numbers[1::3], numbers[2::3], strict=False)
    return tuple(
        Obstacle(complex(x, y), weight) for x, y, weight in rows if math.isfinite(x + y) and weight > 0
    )
