"""The protocol between robot and server, to and from messages."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from landmark_complex_msgs import msg, srv

from lc_core.landmarks import LARGEST_LANDMARK, Landmark, format_landmark
from lc_navigation.motion.step import MotionStep, Source
from lc_navigation.protocol import (
    MOST_KEYFRAMES,
    MOST_OBSTACLES,
    MOST_WAY_POINTS,
    Bearings,
    Belief,
    Code,
    Driven,
    Dynamics,
    Envelope,
    Hearing,
    Keyframe,
    Leg,
    Observation,
    Obstacle,
    Order,
    Outcome,
    Power,
    Progress,
    Reply,
    Report,
    Route,
    RouteRequest,
    Task,
    TaskKind,
    Touch,
    View,
    Visit,
)
from lc_navigation.protocol.ros import local_maps
from lc_sensing.percept import Reading

T = TypeVar("T")

_MOST_PACKETS = 2**16 - 1  # packets; the most that the message's 16-bit field can count
_PATH_AHEAD = 12  # landmarks of a route that are sent; a robot asks again long before it has passed them all
# The fields of a reply that are copied to and from its message unchanged.
_PLAIN_REPLY = [name for name in Reply._fields if name not in ("order", "barriers", "obstacles", "dynamics")]


def outcome_message(outcome: Outcome | None) -> msg.Outcome:
    return msg.Outcome(code=int(outcome.code), message=outcome.message) if outcome else msg.Outcome()


def _outcome_from(message: msg.Outcome) -> Outcome | None:
    if message.code == msg.Outcome.UNSET:
        return None
    known = message.code <= max(Code)
    return Outcome(Code(message.code) if known else Code.INTERNAL_ERROR, message.message[:300])


def answered(message: msg.Outcome) -> Outcome:
    """The outcome in a response or a result, which must have one."""
    return _outcome_from(message) or Outcome(Code.INTERNAL_ERROR, "the server gave no outcome")


def report_message(sender: Envelope, report: Report) -> msg.Report:
    places = {landmark: place for place, landmark in enumerate(report.heard)}

    def placed(landmarks: Iterable[Landmark]) -> list[int]:
        return [places.setdefault(landmark, len(places)) for landmark in landmarks]

    message = msg.Report(
        **sender._asdict(),
        task=report.task,
        ready=report.ready,
        hearing=int(report.hearing),
        heard=len(report.heard),
        outcome=outcome_message(report.outcome),
        stop=report.stop,
        stop_cause=outcome_message(report.stop_cause),
        driven=int(report.driven),
        fault=[outcome_message(report.fault)] if report.fault else [],
        progress=[] if report.progress == Progress() else [_progress_message(report.progress)],
        barriers=report.barriers,
        touches=[
            msg.Belief(atlas=atlas, x=float(place.real), y=float(place.imag))
            for atlas, place in report.touches
        ],
        dynamics=_dynamics_messages(report.dynamics),
        power=[_power_message(report.power)] if report.power else [],
        presses=report.presses,
    )
    for view, bumped, times in report.observations:
        message.observations.append(msg.Observation(view=placed(view), times=times, bumped=bumped))
    for landmark, heard in report.visits:
        message.visits.append(msg.Visit(landmark=placed([landmark])[0], heard=placed(heard)))
    for leg in report.legs:
        origin, target = placed(leg[:2])
        message.legs.append(msg.Leg(origin=origin, target=target, driven=leg.driven))
    for keyframe in report.keyframes:
        message.keyframes.append(_keyframe_message(keyframe, placed(keyframe.levels)))
    if report.belief:
        x, y, heading, doubt = map(float, report.belief)
        message.belief = msg.Belief(atlas=report.atlas, x=x, y=y, heading=heading, doubt=doubt)
    local_map, drive = report.bearings or Bearings()
    message.sketch = [local_maps.local_map_message(local_map)] if local_map else []
    message.drive = [_keyframe_message(keyframe, placed(keyframe.levels)) for keyframe in drive]
    message.landmarks = list(places)
    return message


def _dynamics_messages(dynamics: Dynamics | None) -> list[msg.Dynamics]:
    return [msg.Dynamics(lag=float(dynamics.lag), gyro_bias=float(dynamics.gyro_bias))] if dynamics else []


def _dynamics_from(messages: Sequence[msg.Dynamics]) -> Dynamics | None:
    return next((Dynamics(one.lag, one.gyro_bias) for one in messages), None)


def _power_message(power: Power) -> msg.Power:
    charge = math.nan if power.charge is None else float(power.charge)
    return msg.Power(
        **power._replace(charge=charge, runtime=float(power.runtime), speed=float(power.speed))._asdict()
    )


def _power_from(message: msg.Power) -> Power:
    charge = None if math.isnan(message.charge) else message.charge
    return Power(charge, message.runtime, message.speed, message.docked, message.can_dock)


def _progress_message(progress: Progress) -> msg.Progress:
    distance, doubt, seconds = map(float, progress[:3])
    return msg.Progress(
        distance=distance, doubt=doubt, seconds=seconds, way=local_maps.flattened(progress.way)
    )


def progress_fields(progress: Progress) -> dict[str, float]:
    """Return the fields of a trip's feedback that say how much is left."""
    return {"distance_left": float(progress.distance), "time_left": float(progress.seconds)}


def arrival_fields(progress: Progress) -> dict[str, float]:
    """Return the fields of a trip's result that say how near the robot got."""
    return {"distance": float(progress.distance), "doubt": float(progress.doubt)}


def _progress_from(message: msg.Progress) -> Progress:
    way = local_maps.points_from(message.way, MOST_WAY_POINTS)
    return Progress(message.distance, message.doubt, message.seconds, way)


def _bearings_from(message: msg.Report, faults: list[str]) -> Bearings | None:
    try:
        drive = [_keyframe_from(one, message.landmarks) for one in message.drive[:MOST_KEYFRAMES]]
    except (ValueError, IndexError):
        faults.append("its bearings are malformed")
        return None
    local_map = next(map(local_maps.local_map_from_message, message.sketch), None)
    return Bearings(local_map, drive) if local_map or drive else None


def _keyframe_message(keyframe: Keyframe, places: list[int]) -> msg.Keyframe:
    steps, readings = keyframe.steps, keyframe.levels.values()
    return msg.Keyframe(
        number=keyframe.number % 2**32,
        advances=[float(one.advance) for one in steps],
        turns=[float(one.turn) for one in steps],
        bumped=[bool(one.bumped) for one in steps],
        cliffs=[place for place, one in enumerate(steps) if one.cliff],
        held=[place for place, one in enumerate(steps) if one.held],
        sources=[int(one.source) for one in steps] if any(one.source for one in steps) else [],
        landmarks=places,
        left=[float(one.left) for one in readings],
        right=[float(one.right) for one in readings],
        left_packets=[min(one.left_packets, _MOST_PACKETS) for one in readings],
        right_packets=[min(one.right_packets, _MOST_PACKETS) for one in readings],
    )


def _keyframe_from(message: msg.Keyframe, landmarks: Sequence[Landmark]) -> Keyframe:
    sources = message.sources or bytes(len(message.bumped))
    steps = zip(message.advances, message.turns, message.bumped, sources, strict=True)
    rows = zip(
        message.landmarks,
        message.left,
        message.right,
        message.left_packets,
        message.right_packets,
        strict=True,
    )
    levels = {landmarks[place]: Reading(*reading) for place, *reading in rows}
    cliffs, held = set(message.cliffs), set(message.held)
    made = [
        MotionStep(
            advance,
            turn,
            bumped,
            bumped and place in cliffs,
            source=Source(source & Source.BOTH),
            held=bumped and place in held,
        )
        for place, (advance, turn, bumped, source) in enumerate(steps)
    ]
    return Keyframe(message.number, made, levels)


def envelope_from(message: msg.Report) -> Envelope:
    return Envelope(message.robot, message.session, message.batch, message.oldest, message.sent)


def news_size(message: msg.Report) -> int:
    return sum(
        map(len, (message.observations, message.visits, message.legs, message.keyframes, message.touches))
    )


def report_from(message: msg.Report, most: int, faults: list[str]) -> Report:
    """Read a report with at most `most` items of news. Malformed parts are left out, and noted as faults."""
    landmarks, belief = message.landmarks, message.belief

    def view(places: Iterable[int]) -> View:
        return tuple(sorted({landmarks[place] for place in places}))

    def sound(items: Sequence[Any], convert: Callable[[Any], T]) -> list[T]:
        nonlocal most
        taken, most, kept = items[:most], max(most - len(items), 0), []
        for item in taken:
            try:
                kept.append(convert(item))
            except ValueError:
                faults.append("the lists of one of its keyframes differ in length")
            except IndexError:
                faults.append("it refers to a landmark that it does not list")
        return kept

    known_hearing = message.hearing <= max(Hearing)
    if message.heard > len(landmarks):
        faults.append("it refers to a landmark that it does not list")
    if not known_hearing:
        faults.append("it has an unknown kind of hearing")
        most = 0
    return Report(
        tuple(sorted(set(landmarks[: message.heard]))),
        sound(message.observations, lambda one: Observation(view(one.view), one.bumped, one.times)),
        sound(message.visits, lambda one: Visit(landmarks[one.landmark], view(one.heard))),
        sound(message.legs, lambda one: Leg(landmarks[one.origin], landmarks[one.target], one.driven)),
        message.task,
        _outcome_from(message.outcome),
        message.ready and known_hearing,
        Hearing(message.hearing) if known_hearing else Hearing.ALL_ROUND,
        sound(message.keyframes, lambda one: _keyframe_from(one, landmarks)),
        Belief(belief.x, belief.y, belief.heading, belief.doubt) if belief.atlas else None,
        belief.atlas,
        message.stop,
        _outcome_from(message.stop_cause),
        Driven(message.driven) if message.driven <= max(Driven) else Driven.OWN_GOAL,
        next(map(_outcome_from, message.fault), None),
        next(map(_progress_from, message.progress), Progress()),
        message.barriers,
        _bearings_from(message, faults),
        sound(message.touches, lambda one: Touch(one.atlas, complex(one.x, one.y))),
        _dynamics_from(message.dynamics),
        next(map(_power_from, message.power), None),
        message.presses,
    )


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
        dynamics=_dynamics_messages(reply.dynamics),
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
        dynamics=_dynamics_from(message.dynamics),
        **{name: getattr(message, name) for name in _PLAIN_REPLY},
    )


def _obstacles_from(numbers: Sequence[float]) -> tuple[Obstacle, ...]:
    rows = zip(numbers[::3], numbers[1::3], numbers[2::3], strict=False)
    return tuple(
        Obstacle(complex(x, y), weight) for x, y, weight in rows if math.isfinite(x + y) and weight > 0
    )


def route_request_message(request: RouteRequest) -> srv.PlanRoute.Request:
    return srv.PlanRoute.Request(
        goal=format_landmark(request.goal),
        by_hops=request.by_hops,
        compact=True,
        heard=list(request.start),
        avoid=[end for edge in request.avoid for end in edge],
    )


def fill_route(response: srv.PlanRoute.Response, route: Route, request: srv.PlanRoute.Request) -> None:
    response.path = [] if request.compact else [format_landmark(landmark) for landmark in route.path]
    # The paper's navigator takes the end of its path for the goal, and needs no costs.
    response.ahead = list(route.path if request.by_hops else route.path[:_PATH_AHEAD])
    response.length = float(route.length)
    if not request.by_hops:
        response.landmarks, response.costs = list(route.costs), list(route.costs.values())


def route_from(response: srv.PlanRoute.Response) -> Route | Outcome:
    outcome = answered(response.outcome)
    if not outcome.ok:
        return outcome
    costs = dict(zip(response.landmarks, response.costs, strict=False))
    return Route(list(response.ahead), costs, response.length)
