"""Beacons that need a look: dead, weak or carried about."""

from statistics import median

from lc_mapper.graph import Graph
from lc_mapper.site_map import SiteMap
from lc_sensing.landmarks import Landmark

_NEIGHBOURS = 3
_WEAK = 0.1  # of its neighbours' observations
_LONG_AFTER = 0.25  # of all observations


def suspects(site: SiteMap, graph: Graph) -> dict[Landmark, str]:
    """Each suspect, with the reason."""
    counts, last = site.complex.landmarks, site.last_heard
    found = {
        one: "never heard" for one in sorted(site.labels) if one not in counts and one not in site.banned
    }
    for landmark, carried in zip(graph.landmarks, graph.carried, strict=True):
        close = graph.closest(landmark, _NEIGHBOURS)
        if carried:
            found[landmark] = "heard all over: carried about?"
        elif not close:
            found[landmark] = "never heard with another"
        elif (
            landmark in last
            and min(last.get(one, 0) for one in close) - last[landmark]
            > _LONG_AFTER * site.complex.observations
        ):
            found[landmark] = "fell silent: its neighbours were heard long after"
        elif counts[landmark] < _WEAK * median(counts[one] for one in close):
            found[landmark] = "weak: heard far less than its neighbours"
    return found
