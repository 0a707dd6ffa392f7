"""Joining maps from separate runs or servers."""

import zlib
from collections import Counter
from collections.abc import Iterable
from copy import copy
from itertools import count

from lc_core.errors import InputError
from lc_core.landmarks import PLANNED, Landmark, format_landmark
from lc_mapper.map.cartographer import chart_now
from lc_mapper.map.editing import forget_landmark
from lc_mapper.map.markings import Closure, Place, Spot, key_of
from lc_mapper.map.reframing import carry_points, has_points
from lc_mapper.map.site_map import Evidence, Label, SiteMap


def merge(sites: Iterable[SiteMap]) -> tuple[SiteMap, list[str]]:
    """The sum of maps, whatever their order, and notes on labels that they disagree about."""
    evidence, banned = Evidence(), set[Landmark]()
    labels: dict[Landmark, list[Label]] = {}
    sites = list(sites)
    if len({one.places.plan and one.places.plan.packed for one in sites}) > 1:
        raise InputError("the maps are not on one floor plan; first give each the same with `lc init --from`")
    for site in sites:
        evidence.add(site.evidence)
        banned |= site.banned
        for landmark, label in site.labels.items():
            labels.setdefault(landmark, []).append(label)
    merged, notes, taken = SiteMap(evidence), [], Counter[str]()
    merged.by_radio = any(one.by_radio for one in sites)
    merged.placeless = any(one.placeless for one in sites)
    # Two sites may each have a robot of one name, so each name gets a mark of its map's content.
    for mark, keyframes in sorted((_mark(one), list(one.places.keyframes.values())) for one in sites):
        merged.places.extend(one._replace(robot=f"{one.robot}@{mark}") for one in keyframes)
    merged.dynamics = dict(sorted(one for site in sites for one in site.dynamics.items()))
    for landmark in sorted(banned):
        forget_landmark(merged, landmark, ban=True)
    for landmark in sorted(labels.keys() - banned):
        names = sorted({label.name for label in labels[landmark]} - {""})
        flags = [label.near_obstacle for label in labels[landmark] if label.near_obstacle is not None]
        name = names[0] if names else ""
        taken[name.casefold()] += 1
        if name and taken[name.casefold()] > 1:
            name = f"{name} ({format_landmark(landmark)})"
        if names and names != [name]:
            notes.append(
                f"{format_landmark(landmark)} was named {' and '.join(map(repr, names))}; it is now {name!r}"
            )
        merged.labels[landmark] = Label(
            name,
            max(flags, default=None),
            min(filter(None, (label.address for label in labels[landmark])), default=0),
        )
    _frame(merged, sites)
    notes += _merge_markings(merged, [_in_frame_of(merged, one) for one in sites])
    if open_jobs := sum(len(one.jobs.open) for one in sites):
        notes.append(f"{open_jobs} open jobs stay in the old maps; a merged map begins with none")
    chart_now(merged, even_if_current=bool(merged.places.plan or has_points(merged)))
    return merged, notes


def _frame(merged: SiteMap, sites: list[SiteMap]) -> None:
    """Maps on a plan keep its frame. Points of other maps need a chart to find their places in."""
    if sites and (plan := sites[0].places.plan):
        merged.places.plan, merged.places.chart = plan, min(sites, key=_mark).places.chart
        merged.places.drop_layout()
    elif any(map(has_points, sites)):
        chart_now(merged)


def _in_frame_of(merged: SiteMap, site: SiteMap) -> SiteMap:
    if (atlas := site.places.atlas) and merged.places.atlas and not site.places.plan:
        carry_points(site := copy(site), atlas, merged.places.atlas)
    return site


def shared_planned_ids(sites: Iterable[SiteMap]) -> list[Landmark]:
    """Every plan counts from 1, so one planned id in two maps may stand for two beacons."""
    counts = Counter(one for site in sites for one in site.complex.landmarks if one in PLANNED)
    return sorted(one for one, maps in counts.items() if maps > 1)


def _merge_markings(merged: SiteMap, sites: list[SiteMap]) -> list[str]:
    """Different spots of one name are all kept. Of two closures of one place, the stricter holds."""
    taken, notes = {key_of(label.name) for label in merged.labels.values()}, []
    wanted = taken.union(*(site.spots for site in sites))
    spots, keys = {}, {}
    for spot in sorted({spot for site in sites for spot in site.spots.values()}, key=repr):
        if (identity := _identity(spot)) in keys:
            continue
        name = spot.name
        if key_of(name) in taken:
            name = next(one for n in count(2) if key_of(one := f"{spot.name} ({n})") not in wanted | taken)
            notes.append(f"a second place was named {spot.name!r}; that spot is now {name!r}")
        taken.add(key := key_of(name))
        spots[key], keys[identity] = spot._replace(name=name), key
    closures: dict[frozenset[Place], Closure] = {}
    for site in sites:
        for ends, radius, until in site.closures:
            ends = tuple(keys[_identity(site.spots[one])] if isinstance(one, str) else one for one in ends)
            if merged.banned.isdisjoint(ends):
                other = closures.get(frozenset(ends), Closure(ends, radius, until))
                closures[frozenset(ends)] = Closure(
                    tuple(sorted(ends, key=repr)), max(radius, other.radius), max(until, other.until)
                )
    merged.spots, merged.closures = spots, tuple(sorted(closures.values(), key=repr))
    ailments = sorted(one for site in sites for one in site.ailments.items())
    merged.ailments = {one: kind for one, kind in ailments if one not in merged.banned}
    return notes


def _identity(spot: Spot) -> object:
    """Two copies of a map may have charted one drive differently."""
    return key_of(spot.name), spot.drive or spot.point or spot.local_map


def _mark(site: SiteMap) -> str:
    return f"{zlib.crc32(b''.join(one.readings for one in site.places.keyframes.values())):08x}"
