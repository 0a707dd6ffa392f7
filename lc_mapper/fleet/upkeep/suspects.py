"""Beacons that need a look: dead, weak or carried about."""

import math
from statistics import median
from typing import NamedTuple

from lc_core.landmarks import Landmark
from lc_mapper.charting.senders import KINDS
from lc_mapper.fleet.upkeep.ailments import LONELY, MOVED, REASONS, SILENT, UNHEARD, WEAK
from lc_mapper.map.site_map import SiteMap
from lc_mapper.routes.graph import Graph

# Closest landmarks that a beacon is compared with; enough for a median, and still at the same place.
_NEIGHBOURS = 3
# Share of its neighbours' median observations below which a beacon is weak; low, since one in a corner is
# heard less too.
_WEAK = 0.1
# Share of all observations by which its neighbours must have been heard later, for a beacon to be silent;
# less would accuse those that robots just missed.
_LONG_AFTER = 0.25
# Least lag behind its neighbours, in observations, for a beacon to be silent; early in an exploration, robots
# have just not been back.
_SOONEST = 500


class Diagnosis(NamedTuple):
    """What seems wrong with a beacon, as a word for programs and a reason for people."""

    kind: str
    reason: str


def suspects(site: SiteMap, graph: Graph) -> dict[Landmark, str]:
    """Each suspect, with the reason."""
    return {landmark: one.reason for landmark, one in diagnoses(site, graph).items()}


def diagnoses(site: SiteMap, graph: Graph) -> dict[Landmark, Diagnosis]:
    """The ailments that the server has watched happen, and what the map's counts suggest of the rest."""
    unheard = sorted(site.labels.keys() - site.complex.landmarks.keys() - site.banned)
    found = dict.fromkeys(unheard, Diagnosis(UNHEARD, "never heard"))
    # Counts say little where robots have made only trips, and so have never been at many beacons.
    explored = not (site.places.atlas and site.places.atlas.planned)
    for landmark, carried in zip(graph.landmarks, graph.carried, strict=True):
        if carried:
            found[landmark] = Diagnosis(MOVED, "heard all over: carried about?")
        elif explored and (diagnosis := _by_counts(site, landmark, graph.closest(landmark, _NEIGHBOURS))):
            found[landmark] = diagnosis
    known = {**site.ailments, **false_landmarks(site)}
    return (
        found
        | {one: Diagnosis(kind, REASONS.get(kind, kind)) for one, kind in known.items()}
        | misplaced(site)
    )


def misplaced(site: SiteMap) -> dict[Landmark, Diagnosis]:
    """The beacons that do not hang where the plan says."""
    if not (fit := site.places.chart and site.places.chart.plan_fit):
        return {}
    found = dict.fromkeys(
        fit.unheard, Diagnosis(UNHEARD, "is not heard at its mark: dead, or a wrong address?")
    )
    for one, at in fit.moved.items():
        found[one] = Diagnosis(
            MOVED, f"is not at its mark, but seems to hang near {at.real:.1f},{at.imag:.1f}"
        )
    for one, other in fit.swapped.items():
        how = "to be swapped with" if fit.swapped.get(other) == one else "to hang at the mark of"
        found[one] = Diagnosis(MOVED, f"seems {how} {site.name_of(other)}")
    return found


def scale_warning(site: SiteMap) -> str:
    """A warning for people, or nothing."""
    if not (fit := site.places.chart and site.places.chart.plan_fit) or fit.scale == 1:
        return ""
    return (
        f"the plan's scale seems wrong: it shows {fit.scale:.2f} m for each metre that robots drive, "
        "unless their wheels are that far off"
    )


def false_landmarks(site: SiteMap) -> dict[Landmark, str]:
    """The senders that the chart has left out, each with its kind. One that was forgotten is settled."""
    rows = site.places.atlas.left_out.tolist() if site.places.atlas else []
    return {one: KINDS[kind] for one, kind in rows if one not in site.banned and 0 <= kind < len(KINDS)}


def _by_counts(site: SiteMap, landmark: Landmark, close: list[Landmark]) -> Diagnosis | None:
    counts, last = site.complex.landmarks, site.last_heard
    if not close:  # a closure also takes a landmark's edges away
        alone = not site.closures or site.complex.views[landmark,] == counts[landmark]
        return Diagnosis(LONELY, "never heard with another") if alone else None
    behind = min(last.get(one, 0) for one in close) - last.get(landmark, math.inf)
    if behind > max(_LONG_AFTER * site.complex.observations, _SOONEST):
        return Diagnosis(SILENT, "fell silent: its neighbours were heard long after")
    if counts[landmark] < _WEAK * median(counts[one] for one in close):
        return Diagnosis(WEAK, "weak: heard far less than its neighbours")
    return None
