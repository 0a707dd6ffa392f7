"""Keeping what is valid of a report that is past a limit, or has impossible numbers in it."""

import cmath
import math
from collections.abc import Collection

from lc_core.landmarks import LARGEST_LANDMARK, Landmark
from lc_navigation.places.keyframes import MOST_STEPS
from lc_navigation.protocol import Bearings, Dynamics, Keyframe, Power, Progress, Report
from lc_sensing.percept import MOST_LEVELS

# Most metres or radians in one tick of a keyframe; more than the greatest speeds and tick allow.
_LONGEST_STEP = 40.0
_FARTHEST = 1e4  # metres from the origin; far beyond the largest atlas
_LONGEST_LAG, _LARGEST_BIAS = 2.0, 2.0  # seconds and rad/s; beyond what any robot measures


def sifted(
    report: Report, known: Collection[Landmark], max_view: int, max_landmarks: int, faults: list[str]
) -> Report:
    """Return the valid part of a report. `faults` gains the reason for each thing that is left out."""

    def passes(condition: object, fault: str) -> bool:
        if not condition:
            faults.append(fault)
        return bool(condition)

    too_large = f"max_view is {max_view}"
    if not passes(len(report.heard) <= max_view, too_large):
        report = report._replace(heard=tuple(one for one in report.heard if one in known)[:max_view])
    if report.belief and not passes(all(map(math.isfinite, report.belief)), "its belief is not a number"):
        report = report._replace(belief=None)
    if not passes(_possible(report.progress), "its progress is not a number"):
        report = report._replace(progress=Progress())
    if report.bearings and not passes(_usable(report.bearings), "its bearings are malformed"):
        report = report._replace(bearings=None)
    if report.dynamics and not passes(
        _plausible(report.dynamics), "its lag or its gyro's bias is impossible"
    ):
        report = report._replace(dynamics=None)
    if report.power and not passes(_sound(report.power), "its battery's figures are impossible"):
        report = report._replace(power=None)
    report = report._replace(
        touches=[
            one for one in report.touches if passes(abs(one.place) < _FARTHEST, "a touch is at no place")
        ],
        observations=[
            one
            for one in report.observations
            if passes(len(one.view) <= max_view, too_large) and passes(one.times, "it has a count of 0")
        ],
        visits=[one for one in report.visits if passes(len(one.heard) <= max_view, too_large)],
        keyframes=[one for one in report.keyframes if passes(not (fault := _fault_in(one)), fault)],
    )
    new = [one for one in _landmarks_in(report) if one not in known]
    unwanted = {one for one in (*new, *report.heard) if not 0 < one <= LARGEST_LANDMARK}
    passes(not unwanted, "it has an id that is no MAC address")
    surplus = [one for one in new if one not in unwanted][max(max_landmarks - len(known), 0) :]
    passes(not surplus, f"max_landmarks is {max_landmarks}")
    return report.without(unwanted.union(surplus)) if unwanted or surplus else report


def _landmarks_in(report: Report) -> dict[Landmark, None]:
    """Return the landmarks that a report would add to the complex or its evidence, in order."""
    groups = [
        *(one.view for one in report.observations),
        *((one.landmark, *one.heard) for one in report.visits),
        *(leg[:2] for leg in report.legs),
    ]
    return dict.fromkeys(one for group in groups for one in group)


def _possible(progress: Progress) -> bool:
    return all(one >= 0 for one in progress[:3]) and all(map(cmath.isfinite, progress.way))


def _plausible(dynamics: Dynamics) -> bool:
    return 0 <= dynamics.lag <= _LONGEST_LAG and abs(dynamics.gyro_bias) <= _LARGEST_BIAS


def _sound(power: Power) -> bool:
    return 0 <= (power.charge or 0) <= 1 and power.runtime > 0 and power.speed > 0


def _usable(bearings: Bearings) -> bool:
    return (bearings.local_map is None or bearings.local_map.sound) and not any(
        map(_fault_in, bearings.drive)
    )


def _fault_in(keyframe: Keyframe) -> str:
    """Say what is impossible about a keyframe, if anything. One bad number would spoil every chart."""
    _, steps, levels = keyframe
    if not 0 < len(steps) <= MOST_STEPS or len(levels) > MOST_LEVELS:
        return f"a keyframe has from 1 to {MOST_STEPS} steps, and at most {MOST_LEVELS} levels"
    if not all(abs(one.advance) <= _LONGEST_STEP and abs(one.turn) <= _LONGEST_STEP for one in steps):
        return "a keyframe has a step that no robot can make"
    if not all(0 < one <= LARGEST_LANDMARK and level.checked() == level for one, level in levels.items()):
        return "a keyframe has an id that is no MAC address, or a level that no radio gives"
    return ""
