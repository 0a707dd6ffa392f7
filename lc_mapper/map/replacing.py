"""A new beacon in an old one's place."""

from lc_core.landmarks import PLANNED, Landmark, format_landmark
from lc_mapper.charting.spot_drives import drive_from, drive_text
from lc_mapper.map.markings import Spot
from lc_mapper.map.site_map import Evidence, SiteMap
from lc_navigation.protocol import Code, Leg, RequestError
from lc_sensing.packets import access_point


def replace_landmark(site: SiteMap, old: Landmark, address: Landmark) -> Landmark:
    """Give an old beacon's place in the map to a new one, and return the new id.

    Whatever robots have already heard of the new beacon counts toward it too.
    """
    new = _id_for(site, address)
    if new == old:
        raise RequestError(Code.INVALID_REQUEST, "the new address is the old one")
    if new in site.complex.landmarks and site.label(new).name:
        raise RequestError(
            Code.INVALID_REQUEST, f"{format_landmark(new)} is already in use, as {site.label(new).name!r}"
        )
    site.amend(_renaming(site.evidence, old, new), old, new)
    label = site.labels.pop(old, site.label(new))
    site.labels[new] = label._replace(address=address if new != address else 0)
    site.spots = {key: _renamed(spot, old, new) for key, spot in site.spots.items()}
    closures = (
        one._replace(ends=tuple(dict.fromkeys(new if end == old else end for end in one.ends)))
        for one in site.closures
    )
    site.closures = tuple(closures)
    site.banned = site.banned - {new} | {old}
    return new


def _id_for(site: SiteMap, address: Landmark) -> Landmark:
    """On a map of Wi-Fi access points, detectors will give the id that stands for all of its BSSIDs."""
    by_access_points = all(one == access_point(one) and one not in PLANNED for one in site.complex.landmarks)
    return access_point(address) if site.by_radio and by_access_points else site.id_of(address)


def _renaming(evidence: Evidence, old: Landmark, new: Landmark) -> Evidence:
    def swapped(landmark: Landmark) -> Landmark:
        return new if landmark == old else landmark

    change = Evidence()
    for (view, bumped), times in evidence.observations.items():
        if old in view:
            change.observations[view, bumped] -= times
            change.observations[tuple(sorted(set(map(swapped, view)))), bumped] += times
    for (origin, target), times in evidence.sightings.items():
        if old in (origin, target):
            change.sightings[origin, target] -= times
            if new not in (origin, target):
                change.sightings[swapped(origin), swapped(target)] += times
    for leg, times in evidence.legs.items():
        if old in leg[:2]:
            change.legs[leg] -= times
            if new not in leg[:2]:
                change.legs[Leg(swapped(leg.origin), swapped(leg.target), leg.driven)] += times
    return change


def _renamed(spot: Spot, old: Landmark, new: Landmark) -> Spot:
    drive = [
        one._replace(levels={new if heard == old else heard: level for heard, level in one.levels.items()})
        for one in drive_from(spot.drive)
    ]
    return spot._replace(
        local_map=spot.local_map and spot.local_map.renamed(old, new), drive=spot.drive and drive_text(drive)
    )
