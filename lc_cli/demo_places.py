"""Named places and docks on a demo's plan, so that its page has something to deliver between."""

import numpy as np

from lc_core.errors import InputError
from lc_core.points import point_at
from lc_mapper.map.editing import name_point, set_role
from lc_mapper.map.site_map import SiteMap
from lc_placement.floor import Floor, cells_of
from lc_sim.power import dock_spots
from lc_sim.world import Pose

_NAMES = ("stores", "bench", "office", "packing")
_DOCKS = 2  # fewer than the demo has robots, as at most sites
_ROOM = 0.6  # share of the floor's greatest clearance, up to a metre, that a named place has around it


def furnish(site: SiteMap, floor: Floor) -> list[Pose]:
    """Name places that lie far apart, and the spots before docks. Returns those spots."""
    try:
        docks = dock_spots(floor, _DOCKS)
    except InputError:
        docks = []
    for number, spot in enumerate(docks, 1):
        set_role(site, name_point(site, f"dock {number}", point_at(*spot)).name, dock=True, home_of="")
    roomy = floor.reachable & (floor.clearance >= _ROOM * min(floor.clearance[floor.reachable].max(), 1.0))
    cells = floor.to_metres(cells_of(roomy)) @ np.array([1, 1j])
    taken = [complex(x, y) for x, y, _ in docks] or [complex(cells[0])]
    for name in _NAMES:
        taken.append(place := complex(cells[abs(np.subtract.outer(cells, taken)).min(axis=1).argmax()]))
        name_point(site, name, point_at(round(place.real, 2), round(place.imag, 2)))
    return docks
