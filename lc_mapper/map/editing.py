"""Changes to a map that come from people, not from robots."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from lc_core.errors import InputError
from lc_core.landmarks import Landmark, folded_name, format_landmark, parse_landmark
from lc_core.points import Point
from lc_core.tables import BEACON_IDS, read_filled_table
from lc_mapper.charting.spot_drives import drive_text, local_map_of_drive
from lc_mapper.map.markings import Place, Spot, key_of
from lc_mapper.map.points import point_in, require_reachable
from lc_mapper.map.site_map import Evidence, Label, SiteMap
from lc_navigation.protocol import LONGEST_NAME, Bearings, Code, RequestError

MOST_SPOTS = 500  # named spots in a map; each chart finds them all anew, in about a tenth of a second each


def name_landmark(site: SiteMap, landmark: Landmark, name: str) -> None:
    """Name a landmark. An empty name removes the present one."""
    name = checked_name(site, name, landmark)
    site.labels[landmark] = site.label(landmark)._replace(name=name)


def checked_name(site: SiteMap, name: str, place: Place) -> str:
    """A name that this place may take, without the spaces around it."""
    name = name.strip()
    if len(name) > LONGEST_NAME or not name.isprintable():
        raise RequestError(Code.INVALID_REQUEST, f"a name is one line of at most {LONGEST_NAME} characters")
    with suppress(InputError):
        parse_landmark(name)
        raise RequestError(Code.INVALID_REQUEST, f"{name!r} would be taken for a MAC address")
    if point_in(name):
        raise RequestError(Code.INVALID_REQUEST, f"{name!r} would be taken for coordinates")
    for other, label in site.labels.items():
        if name and other != place and folded_name(label.name) == folded_name(name):
            raise RequestError(
                Code.INVALID_REQUEST, f"{format_landmark(other)} is already named {label.name!r}"
            )
    if key_of(name) in site.spots and key_of(name) != place:
        raise RequestError(Code.INVALID_REQUEST, f"a spot is already named {site.name_of(key_of(name))!r}")
    return name


def checked_spot_name(site: SiteMap, name: str) -> str:
    if not key_of(name):
        raise RequestError(Code.INVALID_REQUEST, "a spot needs a name")
    if len(site.spots) >= MOST_SPOTS and key_of(name) not in site.spots:
        raise RequestError(Code.INVALID_REQUEST, f"a map has at most {MOST_SPOTS} spots")
    return checked_name(site, name, key_of(name))


def name_spot(site: SiteMap, name: str, bearings: Bearings) -> Spot:
    """Add a named spot, in place of any spot of that name."""
    spot = Spot(checked_spot_name(site, name), bearings.local_map)
    if bearings.drive:
        drive, atlas = drive_text(bearings.drive), site.places.atlas
        spot = Spot(spot.name, local_map_of_drive(drive, atlas) if atlas else None, drive)
    return _put_spot(site, spot)


def name_point(site: SiteMap, name: str, point: Point) -> Spot:
    """Add a named spot at a point, in place of any spot of that name."""
    name = checked_spot_name(site, name)
    require_reachable(site.places.atlas, point)
    return _put_spot(site, Spot(name, site.local_map_of(point), point=point))


def _put_spot(site: SiteMap, spot: Spot) -> Spot:
    """A dock or a home that is named anew stays one."""
    if old := site.spots.get(key := key_of(spot.name)):
        spot = spot._replace(dock=old.dock, home_of=old.home_of)
    site.spots = {**site.spots, key: spot}
    return spot


def set_role(site: SiteMap, name: str, dock: bool, home_of: str) -> Spot:
    """A robot has one home, so any other spot ceases to be that."""
    key = _known_key(site, name)
    spots = {
        other: one._replace(home_of="") if one.home_of == home_of else one
        for other, one in site.spots.items()
    }
    site.spots = spots | {key: spots[key]._replace(dock=dock, home_of=home_of)}
    return site.spots[key]


def _known_key(site: SiteMap, name: str) -> str:
    if (key := key_of(name)) not in site.spots:
        raise RequestError(Code.UNKNOWN_LANDMARK, f"the map has no spot {name[:80]!r}")
    return key


def forget_spot(site: SiteMap, name: str) -> None:
    key = _known_key(site, name)
    site.spots = {other: spot for other, spot in site.spots.items() if other != key}
    _drop_closures(site, key)


def _drop_closures(site: SiteMap, place: Place) -> None:
    site.closures = tuple(one for one in site.closures if place not in one.ends)


def read_labels(path: Path) -> dict[Landmark, Label]:
    """The names and flags in a beacon list. Its positions are not read."""
    return {
        row.landmark(): Label(row.text("name"), row.flag("near_obstacle"))
        for row in read_filled_table(path, BEACON_IDS, "beacons")
    }


def adopt_labels(site: SiteMap, labels: Mapping[Landmark, Label]) -> None:
    """Take a list's flags, and its names where that overrides or repeats none in the map."""
    taken = {"", *site.spots, *(folded_name(label.name) for label in site.labels.values())}
    for address, (name, flag, _) in labels.items():
        landmark = site.id_of(address)
        old = site.label(landmark)
        if landmark != address and not old.name:
            old = old._replace(address=address)
        name = old.name if old.name or folded_name(name) in taken else name
        taken.add(folded_name(name))
        site.labels[landmark] = old._replace(
            name=name, near_obstacle=old.near_obstacle if flag is None else flag
        )


def forget_landmark(site: SiteMap, landmark: Landmark, ban: bool) -> None:
    """Take a landmark out of every observation. Unless banned, it returns when it is heard again."""
    evidence, change = site.evidence, Evidence()
    for (view, bumped), times in evidence.observations.items():
        if landmark in view:
            change.observations[view, bumped] -= times
            change.observations[tuple(one for one in view if one != landmark), bumped] += times
    change.sightings.subtract({pair: n for pair, n in evidence.sightings.items() if landmark in pair})
    change.legs.subtract({leg: n for leg, n in evidence.legs.items() if landmark in leg[:2]})
    site.amend(change, landmark)
    _drop_closures(site, landmark)
    if ban:
        site.banned.add(landmark)
        if landmark in site.labels:
            name_landmark(site, landmark, "")
    else:
        site.banned.discard(landmark)
