"""Changes to a map that come from people, not from robots."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from lc_mapper.intake import LONGEST_NAME
from lc_mapper.site_map import Evidence, Label, SiteMap
from lc_navigation.outcomes import Code, RequestError
from lc_sensing.errors import InputError
from lc_sensing.landmarks import Landmark, format_landmark, parse_landmark
from lc_sensing.tables import read_table


def name_landmark(site: SiteMap, landmark: Landmark, name: str) -> None:
    """An empty name removes the present one."""
    name = name.strip()
    if len(name) > LONGEST_NAME or not name.isprintable():
        raise RequestError(Code.INVALID_REQUEST, f"a name is one line of at most {LONGEST_NAME} characters")
    with suppress(InputError):
        parse_landmark(name)
        raise RequestError(Code.INVALID_REQUEST, f"{name!r} would be taken for a MAC address")
    for other, label in site.labels.items():
        if name and other != landmark and label.name.casefold() == name.casefold():
            raise RequestError(
                Code.INVALID_REQUEST, f"{format_landmark(other)} is already named {label.name!r}"
            )
    site.labels[landmark] = site.label(landmark)._replace(name=name)


def read_labels(path: Path) -> dict[Landmark, Label]:
    """The names and flags in a beacon list. Its positions are not read."""
    return {
        row.landmark("id"): Label(row.text("name"), row.flag("near_obstacle"))
        for row in read_table(path, ("id",))
    }


def adopt_labels(site: SiteMap, labels: Mapping[Landmark, Label]) -> None:
    """Take a list's flags, and its names where that overrides or repeats none in the map."""
    taken = {"", *(label.name.casefold() for label in site.labels.values())}
    for address, (name, flag, _) in labels.items():
        landmark = site.id_of(address)
        old = site.label(landmark)
        if landmark != address and not old.name:
            old = old._replace(address=address)
        name = old.name if old.name or name.casefold() in taken else name
        taken.add(name.casefold())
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
    if ban:
        site.banned.add(landmark)
        if landmark in site.labels:
            name_landmark(site, landmark, "")
    else:
        site.banned.discard(landmark)
