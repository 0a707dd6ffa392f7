"""A robot's reports, to and from messages."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from landmark_complex_msgs import msg

from lc_core.landmarks import Landmark
from lc_navigation.protocol import (
    MOST_KEYFRAMES,
    MOST_WAY_POINTS,
    Bearings,
    Belief,
    Driven,
    Envelope,
    Hearing,
    Leg,
    Observation,
    Power,
    Progress,
    Report,
    Touch,
    View,
    Visit,
)
from lc_navigation.protocol.ros import local_maps
from lc_navigation.protocol.ros.dynamics import dynamics_from, dynamics_messages
from lc_navigation.protocol.ros.keyframes import keyframe_from, keyframe_message
from lc_navigation.protocol.ros.outcomes import outcome_from, outcome_message

T = TypeVar("T")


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
        dynamics=dynamics_messages(report.dynamics),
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
        message.keyframes.append(keyframe_message(keyframe, placed(keyframe.levels)))
    if report.belief:
        x, y, heading, doubt = map(float, report.belief)
        message.belief = msg.Belief(atlas=report.atlas, x=x, y=y, heading=heading, doubt=doubt)
    local_map, drive = report.bearings or Bearings()
    message.sketch = [local_maps.local_map_message(local_map)] if local_map else []
    message.drive = [keyframe_message(keyframe, placed(keyframe.levels)) for keyframe in drive]
    message.landmarks = list(places)
    return message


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


def _progress_from(message: msg.Progress) -> Progress:
    way = local_maps.points_from(message.way, MOST_WAY_POINTS)
    return Progress(message.distance, message.doubt, message.seconds, way)


def _bearings_from(message: msg.Report, faults: list[str]) -> Bearings | None:
    try:
        drive = [keyframe_from(one, message.landmarks) for one in message.drive[:MOST_KEYFRAMES]]
    except (ValueError, IndexError):
        faults.append("its bearings are malformed")
        return None
    local_map = next(map(local_maps.local_map_from_message, message.sketch), None)
    return Bearings(local_map, drive) if local_map or drive else None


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
        outcome_from(message.outcome),
        message.ready and known_hearing,
        Hearing(message.hearing) if known_hearing else Hearing.ALL_ROUND,
        sound(message.keyframes, lambda one: keyframe_from(one, landmarks)),
        Belief(belief.x, belief.y, belief.heading, belief.doubt) if belief.atlas else None,
        belief.atlas,
        message.stop,
        outcome_from(message.stop_cause),
        Driven(message.driven) if message.driven <= max(Driven) else Driven.OWN_GOAL,
        next(map(outcome_from, message.fault), None),
        next(map(_progress_from, message.progress), Progress()),
        message.barriers,
        _bearings_from(message, faults),
        sound(message.touches, lambda one: Touch(one.atlas, complex(one.x, one.y))),
        dynamics_from(message.dynamics),
        next(map(_power_from, message.power), None),
        message.presses,
    )
