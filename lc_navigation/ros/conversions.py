"""The protocol between robot and server, to and from messages."""

from collections.abc import Iterable, Sequence

from landmark_complex_msgs import msg, srv

from lc_navigation.outcomes import Code, Outcome
from lc_navigation.protocol import (
    Belief,
    Envelope,
    Hearing,
    Keyframe,
    Leg,
    Observation,
    Order,
    Report,
    Route,
    RouteRequest,
    Stride,
    Task,
    TaskKind,
    View,
    Visit,
)
from lc_sensing.errors import InputError
from lc_sensing.landmarks import Landmark, format_landmark
from lc_sensing.percept import Reading

_MOST_PACKETS = 2**16 - 1  # that a message can count
_PATH_AHEAD = 12  # landmarks; a robot asks again long before it has passed them all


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
    message.landmarks = list(places)
    return message


def _keyframe_message(keyframe: Keyframe, places: list[int]) -> msg.Keyframe:
    strides, readings = keyframe.strides, keyframe.levels.values()
    return msg.Keyframe(
        number=keyframe.number % 2**32,
        advances=[float(one.advance) for one in strides],
        turns=[float(one.turn) for one in strides],
        bumped=[bool(one.bumped) for one in strides],
        landmarks=places,
        left=[float(one.left) for one in readings],
        right=[float(one.right) for one in readings],
        left_packets=[min(one.left_packets, _MOST_PACKETS) for one in readings],
        right_packets=[min(one.right_packets, _MOST_PACKETS) for one in readings],
    )


def _keyframe_from(message: msg.Keyframe, landmarks: Sequence[Landmark]) -> Keyframe:
    strides = zip(message.advances, message.turns, message.bumped, strict=True)
    rows = zip(
        message.landmarks,
        message.left,
        message.right,
        message.left_packets,
        message.right_packets,
        strict=True,
    )
    levels = {landmarks[place]: Reading(*reading) for place, *reading in rows}
    return Keyframe(message.number, [Stride(*one) for one in strides], levels)


def envelope_from(message: msg.Report) -> Envelope:
    return Envelope(message.robot, message.session, message.batch, message.oldest)


def report_from(message: msg.Report) -> Report:
    landmarks, belief = message.landmarks, message.belief

    def view(places: Iterable[int]) -> View:
        return tuple(sorted({landmarks[place] for place in places}))

    try:
        return Report(
            view(range(message.heard)),
            [Observation(view(one.view), one.bumped, one.times) for one in message.observations],
            [Visit(landmarks[one.landmark], view(one.heard)) for one in message.visits],
            [Leg(landmarks[one.origin], landmarks[one.target], one.driven) for one in message.legs],
            message.task,
            _outcome_from(message.outcome),
            message.ready,
            list(Hearing)[message.hearing],
            [_keyframe_from(one, landmarks) for one in message.keyframes],
            Belief(belief.x, belief.y, belief.heading, belief.doubt) if belief.atlas else None,
            belief.atlas,
        )
    except ValueError:
        raise InputError("the lists of one of its keyframes differ in length") from None
    except IndexError:
        raise InputError(
            "it refers to a landmark that it does not list, or to an unknown kind of hearing"
        ) from None


def order_message(
    order: Order | None, session: int, acknowledged: int, hold: bool, atlas: int = 0
) -> msg.Order:
    number, (kind, landmark, amount) = order or Order(0, Task(TaskKind.STOP))
    return msg.Order(
        session=session,
        acknowledged=acknowledged,
        task=number,
        kind=int(kind),
        landmark=landmark,
        amount=amount,
        hold=hold,
        atlas=atlas,
    )


def order_from(message: msg.Order) -> Order | None:
    """An order that this release cannot read counts as one to stop."""
    if not message.task:
        return None
    readable = message.kind <= max(TaskKind) and message.landmark < 2**48
    task = Task(TaskKind(message.kind), message.landmark, message.amount) if readable else Task(TaskKind.STOP)
    return Order(message.task, task)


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
    if not request.by_hops:
        response.landmarks, response.costs = list(route.costs), list(route.costs.values())


def route_from(response: srv.PlanRoute.Response) -> Route | Outcome:
    outcome = answered(response.outcome)
    if not outcome.ok:
        return outcome
    return Route(list(response.ahead), dict(zip(response.landmarks, response.costs, strict=False)))
